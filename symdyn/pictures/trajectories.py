"""Figures of one orbit: in the state space, against time, and as a cobweb."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model import display as d
from ..model.derivation import Figure, Item, say
from ..model.picture import Layer, Line, Marks, Panel
from .portraits import equilibrium_marks, window
from .scene import Scene, Still, Unsuitable

_MOST_DRAWN = 60_000


def _followed(scene: Scene, turns: int) -> tuple[Any, Any]:
    """For the time that was asked for; or until the orbit has settled, or has turned so many times."""
    orbit = scene.orbit()
    orbit.tolerance = 1e-8 if scene.request.time else 1e-10

    def escaped(states: Any) -> Any:
        return (abs(states) > 1e4 * (scene.scale + abs(scene.start))).any(axis=1)

    if scene.request.time:
        return orbit.trace(scene.request.time, _MOST_DRAWN)
    times, states = orbit.trace(1e9, 20 * turns if orbit.discrete else 150 * turns, escaped)
    away = np.flatnonzero((abs(states - states[-1]) > 0.015 * np.ptp(states, axis=0)).any(axis=1))
    middles = (states[len(states) // 2 :].max(axis=0) + states[len(states) // 2 :].min(axis=0)) / 2
    rising = (states[:-1] < middles) & (states[1:] >= middles)
    turned = np.flatnonzero(rising.cumsum(axis=0).max(axis=1, initial=0) > turns)
    settled = 1.6 * times[away[-1] + 1] + 3 * orbit.discrete if len(away) else times[-1]
    end = np.searchsorted(times, min([settled, *times[turned[:1]]])) + 1
    return times[:end], states[:end]


def time_name(scene: Scene) -> Item:
    return d.name(scene.system.index if scene.system.discrete else scene.notation.local().fresh("t", "tau"))


def series(scene: Scene) -> Figure:
    times, states = _followed(scene, 15)
    indices = [scene.system.variables.index(span.name) for span in scene.request.axes] or range(min(scene.size, 8))
    dotted = "dotted_" if scene.system.discrete and len(times) < 150 else ""
    lines = [
        Line(np.column_stack([times, states[:, i]]), f"{dotted}series{k % 8}", scene.names[i])
        for k, i in enumerate(indices)
    ]
    tops = abs(states[:, indices]).max(axis=0)
    if 1 < len(lines) <= 4 and (tops.max() > 15 * tops.min() > 0 or scene.request.time):
        panels = tuple(Panel((time_name(scene), k.label), (Line(k.points, f"{dotted}series0"),)) for k in lines)
    else:
        panels = (Panel((time_name(scene), say("cell.list", items=tuple(k.label for k in lines))), tuple(lines)),)
    return Figure(panels, scene.figure_caption(say("figure.series", start=scene.start_item)), len(panels) > 1)


def orbit(scene: Scene) -> Figure:
    if scene.size == 1:
        return cobweb(scene) if scene.system.discrete else series(scene)
    indices, discrete = scene.shown(3), scene.system.discrete
    states = _followed(scene, 1500 if discrete else 50)[1][:, indices]
    layers: list[Layer] = [Line(states, "long_orbit" if len(states) > 1500 else "orbit", say("legend.orbit"))]
    if discrete:
        layers = [Line(states[:25], "faint"), Marks(states, "dust" if len(states) > 500 else "iterate")]
    reach = abs(states).max(axis=0)
    near = [e for e in scene.equilibria if (abs(e.state[indices]) <= 2.5 * reach + 1e-9).all()]
    layers += [Marks(states[:1], "start", say("legend.start")), *equilibrium_marks(near, indices)]
    panel = Panel(tuple(scene.names[i] for i in indices), tuple(layers), tuple(map(scene.asked_limits, indices)))
    return Figure((panel,), scene.figure_caption(say("figure.orbit", start=scene.start_item)))


def cobweb(scene: Scene) -> Figure:
    if not scene.system.discrete or scene.size != 1:
        raise Unsuitable("a cobweb is for a map of one variable")
    states = _followed(scene, 20)[1][: int(scene.request.time or 60) + 1]
    box = window(scene, np.concatenate([states, *([e.state] for e in scene.equilibria)]), [0])
    x = np.linspace(*box[0], 400)[:, None]
    x, web = x[scene.rest.inside(x)], np.repeat(states[:, 0], 2)
    name, index = scene.names[0], scene.system.index
    layers: list[Layer] = [
        Line(np.hstack([x, x]), "guide"),
        Line(np.hstack([x, x + scene.rest.displacement(x)]), "graph"),
        Line(np.column_stack([web[:-1], web[1:]]), "orbit", say("legend.orbit")),
        Marks(np.repeat(states[:1], 2, axis=1), "start", say("legend.start")),
        *equilibrium_marks([Still(np.repeat(e.state, 2), e.kind, e.name) for e in scene.equilibria]),
    ]
    axes = tuple(d.tex("#1_{#2" + more + "}", name, d.name(index)) for more in ("", "+1"))
    panel = Panel(axes, tuple(layers), (tuple(box[0]),) * 2)
    return Figure((panel,), scene.figure_caption(say("figure.cobweb", start=scene.start_item)))
