"""An expression tree in the syntax of the study file."""

from __future__ import annotations

from ..model.expression import Node

_ATOMIC = ("name", "number", "call", "apply", "tuple", "vector", "matrix", "field", "index")


def _tight(node: Node) -> str:
    return plain(node) if node.kind in _ATOMIC else f"({plain(node)})"


def plain(node: Node) -> str:
    args = node.args
    match node.kind:
        case "sum" | "product" | "compare":
            loose = {"sum": ("product", "power", "fraction"), "product": ("power",)}.get(node.kind)
            texts = [plain(arg) if loose is None or arg.kind in loose else _tight(arg) for arg in args]
            gap = "" if node.kind == "product" else " "
            return texts[0] + "".join(
                f"{gap}{op}{gap}{text}" for op, text in zip(node.operators, texts[1:], strict=True)
            )
        case "minus":
            return "-" + (plain(args[0]) if args[0].kind == "product" else _tight(args[0]))
        case "fraction" | "power":
            return _tight(args[0]) + ("/" if node.kind == "fraction" else "^") + _tight(args[1])
        case "call":
            return f"{node.text}({', '.join(map(plain, args))})"
        case "apply":
            return f"{plain(args[0])}({', '.join(map(plain, args[1:]))})"
        case "tuple" | "vector" | "matrix":
            return f"[{', '.join(map(plain, args))}]"
        case "and" | "or" | "implies" | "iff" | "approx":
            word = {"implies": "=>", "iff": "<=>", "approx": "~"}.get(node.kind, node.kind)
            texts = [_tight(arg) if arg.kind in ("and", "or", "implies", "iff") else plain(arg) for arg in args]
            return f" {word} ".join(texts) if word != "~" else f"{texts[0]} ~ {' +- '.join(texts[1:])}"
        case "not":
            return f"not {_tight(args[0])}"
        case "set":
            return f"{{{', '.join(map(plain, args))}}}"
        case "field":
            return f"{plain(args[0])}.{node.text}"
        case "index":
            return f"{plain(args[0])}[{', '.join(map(plain, args[1:]))}]"
        case "tex":
            text = node.text
            for k, arg in enumerate(args, 1):
                text = text.replace(f"#{k}", plain(arg))
            return text
    return node.text
