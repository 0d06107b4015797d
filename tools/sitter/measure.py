"""Measures Onetree on published tree-sitter grammars, against tree-sitter's own runtime.

    measure.py ONETREE FOLDER [--work STEPS] [--only NAME]... [--min-confirmed PERCENT] ...

FOLDER holds `packages.tsv` (crate, version), `picks.tsv` (crate, version, text), and
`reference.py`, which fetches a crate and gives the trees that the runtime can pick for a text.
Exits 1 if a figure misses its bound.
"""

import argparse
import csv
import importlib
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MOST_LINES = 250
MOST_MEGABYTES = 2048
# The crates' own files are the real input for these grammars.
PATTERNS = {
    "c": ["*.h", "scanner.c"],
    "cpp": ["*.h", "scanner.c"],
    "javascript": ["*.js"],
    "typescript": ["*.js"],
    "json": ["*.json"],
    "rust": ["*.rs"],
}

Json = dict[str, Any]


@dataclass
class Grammar:
    crate: str
    version: str
    path: Path

    @property
    def name(self) -> str:
        return self.crate.removeprefix("tree-sitter-")


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: int


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        sys.path.insert(0, options.folder)
        sys.dont_write_bytecode = True
        self.reference = importlib.import_module("reference")
        self.options = options
        self.totals: Counter[str] = Counter()
        self.faults: list[str] = []

    def table(self, name: str) -> list[dict[str, str]]:
        with open(Path(self.options.folder, name), encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    def onetree(self, *arguments: object) -> Run:
        command = [self.options.onetree, *map(str, arguments)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as child:
            assert child.stdout
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(status) not in (0, 1, 3):
            sys.exit(f"{' '.join(command[:3])} failed")
        return Run(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024)

    def real_trees(self, grammar: Grammar, texts: list[str]) -> list[list[str]]:
        results = self.reference.run(grammar.crate, grammar.version, texts)
        return [result["trees"] for result in results]

    def parse(self, grammar: Grammar, *arguments: object) -> list[Json]:
        run = self.onetree("parse", grammar.path, *arguments, "--format", "json")
        return [json.loads(line) for line in run.output.split("\n") if line]

    def check(self, grammar: Grammar) -> Json:
        """Checks a grammar, and has the runtime confirm the witnesses."""
        budget = ["--work", self.options.work] if self.options.work else []
        run = self.onetree("check", grammar.path, "--format", "json", *budget)
        report: Json = json.loads(run.output)
        if self.options.keep:
            (self.options.keep / f"{grammar.name}.json").write_text(run.output, encoding="utf-8")
        picks = [it for it in report["findings"] if it["code"] == "unhandled-ambiguity"]
        texts = [it["witness"]["text"] for it in picks]
        doubted = [
            it for it, trees in zip(texts, self.real_trees(grammar, texts)) if len(trees) < 2
        ]
        causes = [it for it in report["causes"] if it["code"] == "unhandled-ambiguity"]
        fixed = sum(1 for it in causes if it["fixes"])
        is_counted = grammar.name in self.options.lines or "all" in self.options.lines
        lines = self.onetree("check", grammar.path, *budget).output.count("\n") if is_counted else 0
        print(
            f"{grammar.name:11} {report['verdict']:11} {len(causes):3} causes {fixed:3} with a fix"
            f" {len(texts) - len(doubted):4}/{len(texts):<4} confirmed {lines or '-':>3} lines"
            f" {run.seconds:4.1f} CPU s {run.megabytes:4} MB",
            flush=True,
        )
        self.explain("not confirmed", doubted)
        self.totals.update(causes=len(causes), fixed=fixed, witnesses=len(texts))
        self.totals.update(confirmed=len(texts) - len(doubted))
        if lines > MOST_LINES or run.megabytes > MOST_MEGABYTES:
            self.faults.append(f"{grammar.name} takes too many lines or too much memory")
        if any(it["code"] == "undeclared-conflict" for it in report["findings"]):
            self.faults.append(f"{grammar.name} is refused, though tree-sitter generated it")
        return report

    def known_picks(self, grammar: Grammar, report: Json) -> None:
        """The last row ties between two tokenisations, which no check covers."""
        causes = [it for it in report["causes"] if it["code"] == "unhandled-ambiguity"]
        kinds = {kind for cause in causes for kind in cause["alarm_kinds"]}
        rows = self.table("picks.tsv")
        for row in (row for row in rows if row["crate"] == grammar.crate):
            with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
                print(row["text"], end="", file=file, flush=True)
                alarms = self.parse(grammar, file.name)[0]["alarms"]
            is_found = bool(alarms) and all(alarm["kind"] in kinds for alarm in alarms)
            self.totals.update(rows=1, alarms=bool(alarms), found=is_found)
            self.explain("cause not found", [] if is_found else [row["text"]])
            if not alarms and row != rows[-1]:
                self.faults.append(f"no alarm on `{row['text']}`")

    def compare_trees(self, grammar: Grammar, *inputs: object) -> None:
        """Where a scanner could have given a token, only a difference that it explains is fair."""
        results = [it for it in self.parse(grammar, *inputs) if it["nodes"] is not None]
        texts = [Path(it["file"]).read_bytes()[slice(*it["bytes"])].decode() for it in results]
        pairs = [(result, text) for result, text in zip(results, texts) if "\0" not in text]
        real = self.real_trees(grammar, [text for _, text in pairs])
        for (result, text), trees in zip(pairs, real):
            kind = "beside a scanner" if result["unscanned"] else "with no scanner"
            is_equal = trees[:1] == [written(result["nodes"], result["bytes"][0])]
            self.totals.update({kind: 1, f"equal {kind}": is_equal})
            self.explain(f"differs {kind}", [] if is_equal else [f"{result['file']} {text[:200]}"])

    def explain(self, what: str, texts: list[str]) -> None:
        for text in texts if self.options.verbose else []:
            print(f"    {what}: {text!r}")


def written(nodes: list[Json], offset: int) -> str:
    """A tree in the reference's notation."""
    text = ""
    open_nodes: list[Json] = []
    for node, after in zip(nodes, [*nodes[1:], {"depth": 0}]):
        text += " " * bool(text) + (f"{node['field']}:" if node["field"] else "")
        text += f"({node['type']}" if node["named"] else f"'{node['type']}'"
        if node["named"] and after["depth"] <= node["depth"]:
            text += " {}-{}".format(*(at - offset for at in node["bytes"]))
        open_nodes.append(node)
        while open_nodes and open_nodes[-1]["depth"] >= after["depth"]:
            text += ")" * open_nodes.pop()["named"]
    return text


def crate_files(grammars: list[Grammar], patterns: list[str]) -> list[Path]:
    """One of each content, and none so large that it is generated."""
    folders = [
        next(it for it in each.path.parents if (it / "Cargo.toml").exists()) for each in grammars
    ]
    paths = sorted(path for folder in folders for it in patterns for path in folder.rglob(it))
    return list(
        {path.read_bytes(): path for path in paths if path.stat().st_size < 100_000}.values()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("onetree")
    parser.add_argument("folder")
    parser.add_argument("--work", help="steps for each check, in place of the default budget")
    parser.add_argument("--only", action="append", help="check only this grammar")
    parser.add_argument("--lines", nargs="*", default=["all"], help="whose text reports to count")
    parser.add_argument("--keep", type=Path, help="a folder for the JSON reports")
    parser.add_argument(
        "--corpora", type=Path, help="holds a folder of test files for each grammar"
    )
    parser.add_argument("--no-check", action="store_true", help="only compare trees")
    parser.add_argument("--min-confirmed", type=float, default=95)
    parser.add_argument("--min-found", type=int, default=12)
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    bench = Bench(options)
    rows = [(row["crate"], row["version"]) for row in bench.table("packages.tsv")]
    grammars = [Grammar(*row, bench.reference.grammar_json(*row)) for row in rows]
    for grammar in (it for it in grammars if not options.only or it.name in options.only):
        if not options.no_check:
            bench.known_picks(grammar, bench.check(grammar))
        if files := crate_files(grammars, PATTERNS.get(grammar.name, [])):
            bench.compare_trees(grammar, *files)
        if options.corpora and (files := sorted((options.corpora / grammar.name).glob("*.txt"))):
            bench.compare_trees(grammar, "--corpus", *files)

    totals, faults = bench.totals, bench.faults
    print(", ".join(f"{name}: {count}" for name, count in totals.items()))
    if 100 * totals["confirmed"] < options.min_confirmed * totals["witnesses"]:
        faults.append("the runtime confirms too few witnesses")
    if totals["found"] < options.min_found and not options.only and not options.no_check:
        faults.append("the check finds the causes of too few known picks")
    if totals["equal with no scanner"] < totals["with no scanner"]:
        faults.append("a tree differs from tree-sitter's")
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
