# Draws one chart of a study.
from __future__ import annotations

import json
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from omnetpp.scave import chart, results, utils
from scipy import stats

# What to draw, and the study's iteration variables.
CHART = json.loads("chart")
STUDY = json.loads("study")
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
props = chart.get_properties()
utils.preconfigure_plot(props)


def labels_of(values: dict[str, str]) -> dict[str, str]:
    """The case, the protocol and the swept keys of a run, from its iteration variables."""
    labels = {"case": ""}
    for variable in STUDY["all"]:
        value = values.get(variable["name"], "").strip('"')
        labels[variable["key"]] = variable["labels"].get(value, value + (variable["unit"] or ""))
    keys = ["case", *STUDY["swept"].get(labels["case"], []), "protocol"]
    return {key: labels[key] for key in keys}


def place_of(labels: dict[str, str]) -> str | None:
    if any(labels.get(key) not in values for key, values in CHART["of"].items()):
        return None
    if CHART["x"]:
        return labels.get(CHART["x"])
    swept = [f"{key}={value}" for key, value in labels.items() if key not in ("case", "protocol")]
    return "\n".join([labels["case"], *swept]).strip()


def estimate(means: list[float]) -> tuple[float, float, float]:
    """The mean and its 95% interval, as `dymokit report` works them out."""
    values, count = np.array(means), len(means)
    mean = values.mean()
    if count < 2 or values.min() == values.max():
        return mean, mean, mean
    t = stats.t.ppf(0.975, count - 1)
    skewness = stats.skew(values, bias=False) if count > 2 else 0
    growth = skewness * (2 * t * t + 1) / (6 * np.sqrt(count)) / t
    reach = t * stats.sem(values)
    low, high = mean - reach * (1 + max(-growth, 0)), mean + reach * (1 + max(growth, 0))
    return mean, max(low, min(CHART["least"], mean)), min(high, max(CHART["most"], mean))


def scalars(pattern: str) -> dict[str, float]:
    table = results.get_scalars(pattern)
    return {} if table.empty else dict(zip(table.runID, table.value))


variables: dict[str, dict[str, str]] = {}
for row in results.get_itervars("*").itertuples():
    variables.setdefault(row.runID, {})[row.name] = row.value
finished = scalars('name =~ "dymokit:finished"')
measured = scalars(f'module =~ *.meter AND name =~ "{CHART["metric"]}"')

# For each place and protocol: each seed's values, and how many runs did not finish.
seeds: dict[tuple[str, str], dict[str, list[float]]] = {}
failed: dict[tuple[str, str], int] = {}
runs: dict[tuple[str, str], int] = {}
for run, values in variables.items():
    labels = labels_of(values)
    place = place_of(labels)
    if place is None or "seed" not in values:
        continue
    mark = (place, labels["protocol"])
    runs[mark] = runs.get(mark, 0) + 1
    failed[mark] = failed.get(mark, 0) + (finished.get(run) != 1)
    if finished.get(run) == 1 and run in measured:
        seeds.setdefault(mark, {}).setdefault(values["seed"], []).append(measured[run])
if not runs:
    raise chart.ChartScriptError(f"No results yet: run {CHART['configs']} of omnetpp.ini.")

paper = {(mark["x"], mark["protocol"]): mark["value"] for mark in CHART["paper"]}
# In the study's order, and then those that the ini has gained.
used = {x for x, _ in [*runs, *paper]}
places = [x for x in dict.fromkeys(CHART["places"] + sorted(x for x, _ in runs)) if x in used]
protocols = list(dict.fromkeys([*STUDY["all"][-1]["labels"], *sorted(name for _, name in runs)]))
if CHART["joined"] and all(x[:1].isdigit() for x in places) and set(places) - set(CHART["places"]):
    places.sort(key=lambda x: float(x[: len(x) - len(x.lstrip("0123456789."))]))
scale = 100 if CHART["most"] == 1 else 1
step = 0.8 / max(3, *(sum((x, name) in runs or (x, name) in paper for name in protocols) for x in places))
axes = plt.gca()
key: dict[str, Any] = {}

for index, name in enumerate(protocols):
    colour, shape, line = COLOURS[index % len(COLOURS)], "os^Dv>"[index % 6], []
    for x in places:
        beside = [other for other in protocols if (x, other) in runs or (x, other) in paper]
        if name not in beside:
            continue
        at = places.index(x) + (beside.index(name) - (len(beside) - 1) / 2) * (step / 3 if CHART["joined"] else step)
        note = f"{failed[x, name]} of {runs[x, name]} unfinished" if failed.get((x, name)) else ""
        if (x, name) in seeds:
            mean, low, high = (scale * end for end in estimate([np.mean(one) for one in seeds[x, name].values()]))
            line.append((at, mean))
            if not CHART["joined"]:
                axes.bar(at, mean, step * 0.9, color=colour, alpha=0.4)
            key[name] = axes.errorbar(
                at, mean, [[mean - low], [high - mean]], fmt=shape, color=colour, capsize=3, clip_on=False
            )
            if note:
                (key["lacks unfinished runs"],) = axes.plot(
                    at, mean, "o", ms=15, mfc="none", mec="black", clip_on=False
                )
        else:
            is_failure = note and failed[x, name] == runs[x, name]
            note = note if is_failure else "not measured" if (x, name) in runs else "not run"
        if note:
            upright: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "rotation": 90, "ha": "center"}
            axes.text(at + step / 4, 0.04, f" {name}: {note}", fontsize=8, **upright)
        if (x, name) in paper:
            (key["the paper"],) = axes.plot(
                at, scale * paper[x, name], "x", color="black", ms=9, mew=2, zorder=5, clip_on=False
            )
    if CHART["joined"] and line:
        axes.plot(*zip(*line), color=colour)

if CHART["log"]:
    axes.set_yscale("symlog", linthresh=1)
axes.set_xticks(range(len(places)), places)
axes.set_xlim(-0.5, len(places) - 0.5)
axes.set_ylim(min(0, axes.dataLim.y0), 105 if scale == 100 else None)
y_label = CHART["y_label"] + (", log scale" if CHART["log"] else "") + ", with 95% intervals"
axes.set(title=CHART["title"], xlabel=CHART["x_label"], ylabel=y_label)
axes.grid(axis="y", alpha=0.3)
names = sorted(key, key=lambda name: protocols.index(name) if name in protocols else len(protocols))
if names:
    axes.legend([key[name] for name in names], names, loc="upper left", bbox_to_anchor=(1, 1))
plt.gcf().set_tight_layout(True)
# The IDE would put back the axes of the chart's last drawing, which can hide the new values.
plt.gcf().canvas.setAxisLimits = lambda limits: None
utils.export_image_if_needed(props)
