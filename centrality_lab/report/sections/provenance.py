"""Notices, and all that it takes to repeat the run."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from centrality_lab.experiment import Results
from centrality_lab.report.document import Block, Code, Items, Paragraph


def messages(records: Iterable[Mapping[str, Any]]) -> list[str]:
    """Notices or failures, each under its graph's name."""
    lines = []
    for record in records:
        graph, message = record.get("graph"), record["message"]
        lines.append(f"{graph}: {message}" if graph and not message.startswith(graph) else message)
    return list(dict.fromkeys(lines))


def repeat(results: Results) -> Iterator[Block]:
    manifest = results.manifest
    if command := manifest.get("command"):
        yield Code(command if isinstance(command, str) else shlex.join(command))
    yield Paragraph(
        "A second run reuses what is finished, its timings too; --force computes it all again. "
        "manifest.json holds the resolved spec."
    )
    machine = dict(manifest["machine"])
    if memory := machine.pop("memory_bytes", None):
        machine["memory"] = f"{memory / 2**30:.1f} GiB"
    lines = [
        f"Run on {manifest['created']}, with seed {manifest['seed']}.",
        f"Versions: {_pairs(manifest['versions'])}.",
        f"Machine: {_pairs(machine)}.",
    ]
    files = [(each["name"], each) for each in manifest["graphs"]]
    files += [
        (f"the plugin {each['name']}", each)
        for each in manifest["plugins"]
        if each["route"] not in ("core", "shipped")
    ]
    files.insert(0, ("the spec", manifest.get("spec_file") or {}))
    lines += [f"SHA-256 of {name}: {each['sha256']}" for name, each in files if each.get("sha256")]
    yield Items(lines)


def _pairs(facts: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} {value}" for key, value in facts.items() if value)
