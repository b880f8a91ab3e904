"""Reads an SBML model with libSBML. Nothing outside the file is ever fetched."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model import display as d
from ..model.expression import Node
from .imported import Imported, decimal_text
from .tables import read_text
from .token_types import DEEPEST_NESTING

_FUNCTIONS = {name: name for name in "exp ln abs sin cos tan sinh cosh tanh min max".split()}
_HARMLESS_PACKAGES = ("layout", "render", "groups", "l3v2extendedmath")


def _joined(kind: str, operator: str, args: list[Node], empty: int) -> Node:
    if len(args) < 2:
        return args[0] if args else d.number(empty)
    return Node(kind, tuple(args), operators=(operator,) * (len(args) - 1))


def _number(value: float) -> Node:
    return d.number(decimal_text(repr(value)))


class _Reader:
    def __init__(self, path: Path, library: Any, model: Any) -> None:
        self.path, self.library, self.sbml = path, library, model
        self.model = Imported(model.getName() or model.getId() or path.stem, cases={"original": {}})
        self.values = self.model.cases["original"]

    def error(self, element: Any, cause: str) -> InputError:
        return InputError(f"{self.path}:{element.getLine()}: {cause}")

    def refusal(self, element: Any, what: str) -> InputError:
        return self.error(
            element, f"{what} cannot be imported\nsymdyn analyses autonomous ODEs with elementary right sides."
        )

    def formula(self, element: Any, local: dict[str, str] | None = None, tree: Any = None, depth: int = 0) -> Node:
        lib, tree = self.library, tree or element.getMath()
        if tree is None or depth > 4 * DEEPEST_NESTING:
            raise self.error(element, "the formula is missing, or is nested too deeply")
        kind, name = tree.getType(), tree.getName() or ""
        refused = {lib.AST_NAME_TIME: "forcing (the time)", lib.AST_FUNCTION_DELAY: "delays"}
        if what := (refused | {lib.AST_FUNCTION_PIECEWISE: "discontinuous functions (`piecewise`)"}).get(kind):
            raise self.refusal(element, what)
        args = [self.formula(element, local, tree.getChild(k), depth + 1) for k in range(tree.getNumChildren())]
        if kind == lib.AST_NAME:
            return d.name((local or {}).get(name, name))
        if kind == lib.AST_RATIONAL:
            return _joined("product", "/", [d.number(tree.getNumerator()), d.number(tree.getDenominator())], 1)
        if kind == lib.AST_REAL_E:
            return d.number(decimal_text(f"{tree.getMantissa()!r}e{tree.getExponent()}"))
        if tree.isNumber() or kind == lib.AST_NAME_AVOGADRO:
            return _number(tree.getValue())
        if kind in (lib.AST_CONSTANT_PI, lib.AST_CONSTANT_E):
            return d.name("pi") if kind == lib.AST_CONSTANT_PI else d.call("exp", d.number(1))
        if kind in (lib.AST_PLUS, lib.AST_TIMES):
            return _joined("sum", "+", args, 0) if kind == lib.AST_PLUS else _joined("product", "*", args, 1)
        if kind == lib.AST_FUNCTION or name in _FUNCTIONS:
            return d.call(name, *args)
        if kind == lib.AST_MINUS and args:
            return Node("minus", tuple(args)) if len(args) == 1 else _joined("sum", "-", args, 0)
        binary: dict[int, Callable[[Node, Node], Node]] = {
            lib.AST_DIVIDE: lambda a, b: _joined("product", "/", [a, b], 1),
            lib.AST_POWER: d.power,
            lib.AST_FUNCTION_POWER: d.power,
            lib.AST_FUNCTION_ROOT: lambda n, x: d.power(x, _joined("product", "/", [d.number(1), n], 1)),
            lib.AST_FUNCTION_LOG: lambda b, x: _joined("product", "/", [d.call("log", x), d.call("log", b)], 1),
        }
        if kind not in binary or len(args) != 2:
            raise self.refusal(element, f"the function `{name or tree.getOperatorName()}`")
        return binary[kind](*args)

    def _refuse_the_rest(self) -> None:
        sbml = self.sbml
        for event in sbml.getListOfEvents():
            raise self.refusal(event, "events")
        for rule in (rule for rule in sbml.getListOfRules() if rule.isAlgebraic()):
            raise self.refusal(rule, "algebraic rules")
        for reaction in (r for r in sbml.getListOfReactions() if r.isSetFast() and r.getFast()):
            raise self.refusal(reaction, "fast reactions")
        for compartment in (c for c in sbml.getListOfCompartments() if sbml.getRule(c.getId())):
            raise self.refusal(compartment, "compartments that change their size")

    def _stoichiometry(self, reference: Any) -> Node:
        name = reference.getId()
        if reference.isSetStoichiometryMath():
            return self.formula(reference.getStoichiometryMath())
        if name and (self.sbml.getRule(name) or self.sbml.getInitialAssignment(name)):
            raise self.refusal(reference, "a stoichiometry that a rule gives")
        return _number(1 if math.isnan(value := reference.getStoichiometry()) else value)

    def _reactions(self) -> dict[str, list[Node]]:
        """Defines each rate, and returns the terms of each species' change in amount."""
        terms: dict[str, list[Node]] = {}
        for k, reaction in enumerate(self.sbml.getListOfReactions()):
            name, law = reaction.getId() or f"reaction{k}", reaction.getKineticLaw()
            if law is None:
                raise self.error(reaction, f"the reaction `{name}` has no rate law")
            local = {}
            for parameter in law.getListOfLocalParameters() if self.sbml.getLevel() > 2 else law.getListOfParameters():
                local[parameter.getId()] = own = f"{parameter.getId()}_{name}"
                while self.sbml.getElementBySId(own) or own in self.values:
                    local[parameter.getId()] = own = own + "a"
                self._give(parameter, own, parameter.getValue())
            self.model.definitions[name] = (), self.formula(law, local)
            for references, is_made in ((reaction.getListOfReactants(), False), (reaction.getListOfProducts(), True)):
                for reference in references:
                    term = d.times([self._stoichiometry(reference), d.name(name)])
                    terms.setdefault(reference.getSpecies(), []).append(term if is_made else d.negated(term))
        return terms

    def _give(self, element: Any, name: str, value: float) -> None:
        if not math.isfinite(value):
            self.model.notes.append(f"`{name}` has no value in the file, and is given 1 here.")
        self.values[name] = decimal_text(repr(value if math.isfinite(value) else 1))

    def _is_concentration(self, species: Any) -> bool:
        compartment = self.sbml.getCompartment(species.getCompartment())
        if compartment is None:
            raise self.error(species, f"the compartment `{species.getCompartment()}` is not declared")
        return not species.getHasOnlySubstanceUnits() and compartment.getSpatialDimensionsAsDouble() != 0

    def _initial(self, element: Any) -> float:
        if assignment := self.sbml.getInitialAssignment(element.getId()):
            return self.library.SBMLTransforms.evaluateASTNode(assignment.getMath(), self.sbml)
        if element.getElementName() == "compartment":
            return element.getSize() if element.isSetSize() else 1.0
        if element.getElementName() == "parameter":
            return element.getValue() if element.isSetValue() else math.nan
        wanted = self._is_concentration(element)
        size = self._initial(self.sbml.getCompartment(element.getCompartment())) or math.nan
        if element.isSetInitialConcentration():
            return element.getInitialConcentration() * (1 if wanted else size)
        return element.getInitialAmount() / (size if wanted else 1)

    def _rate(self, species: Any, terms: list[Node]) -> Node:
        factor = species.getConversionFactor() or self.sbml.getConversionFactor()
        rate = d.times([d.name(factor), d.total(terms)]) if factor else d.total(terms)
        volume = [d.name(species.getCompartment())] if self._is_concentration(species) else []
        return _joined("product", "/", [rate, *volume], 0)

    def _is_constant(self, node: Node) -> bool:
        elements = [self.sbml.getParameter(name) or self.sbml.getCompartment(name) for name in node.names - {"pi"}]
        return all(element and not self.sbml.getRule(element.getId()) for element in elements)

    def read(self) -> Imported:
        sbml, model = self.sbml, self.model
        self._refuse_the_rest()
        for function in sbml.getListOfFunctionDefinitions():
            formals = tuple(function.getArgument(k).getName() for k in range(function.getNumArguments()))
            model.definitions[function.getId()] = formals, self.formula(function, tree=function.getBody())
        terms = self._reactions()
        for element in (*sbml.getListOfSpecies(), *sbml.getListOfParameters(), *sbml.getListOfCompartments()):
            name, is_species = element.getId(), element.getElementName() == "species"
            rule, assignment = sbml.getRule(name), sbml.getInitialAssignment(name)
            reacts = is_species and name in terms and not element.getBoundaryCondition() and not element.getConstant()
            if rule and rule.isAssignment():
                model.definitions[name] = (), self.formula(rule)
            elif rule or reacts:
                model.equations[name] = self.formula(rule) if rule else self._rate(element, terms[name])
                model.start[name] = decimal_text(repr(value if math.isfinite(value := self._initial(element)) else 0))
                model.nonnegative += [name] if is_species and not rule else []
            elif assignment and self._is_constant(body := self.formula(assignment)):
                model.definitions[name] = (), body
            else:
                self._give(element, name, self._initial(element))
        if not model.equations:
            raise InputError(f"{self.path}: nothing in this model changes in time")
        known = {*model.equations, *model.definitions, *self.values, *_FUNCTIONS, "log", "pi"}
        for formals, body in (*model.definitions.values(), *(((), f) for f in model.equations.values())):
            if stranger := next((name for name in model.uses(body, formals) if name not in known), None):
                raise InputError(f"{self.path}: `{stranger}` is used and not declared")
        return model


def read_sbml(path: Path) -> Imported:
    text = read_text(path)
    if found := re.search(r"<!(DOCTYPE|ENTITY)", text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{path}:{line}: a document type or an entity is not allowed in SBML\nRemove the declaration.")
    try:
        import libsbml
    except ImportError:
        raise InputError(f'{path}: reading SBML needs libSBML\nInstall it with: pip install ".[sbml]"') from None
    body = re.sub(r"^\s*<\?xml[^>]*\?>", "", text)  # its encoding is no longer that of the text
    document = libsbml.readSBMLFromString(f'<?xml version="1.0" encoding="UTF-8"?>{body}')
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isFatal() or error.isError():
            raise InputError(f"{path}:{error.getLine()}: not valid SBML: {' '.join(error.getShortMessage().split())}")
    if document.getModel() is None:
        raise InputError(f"{path}: there is no model here")
    for package in (document.getPlugin(k).getPackageName() for k in range(document.getNumPlugins())):
        if package not in _HARMLESS_PACKAGES:
            raise InputError(f"{path}: the SBML package `{package}` cannot be imported")
    return _Reader(path, libsbml, document.getModel()).read()
