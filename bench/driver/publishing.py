"""Puts a run's tables and plots into the docs."""

import re
import shutil
from pathlib import Path

from .running import say

MARKED_TABLE = re.compile(
    r"^<!-- table: (?P<name>[\w-]+) -->\n.*?^<!-- end table -->$", re.MULTILINE | re.DOTALL
)


def marked(name: str, table: str) -> str:
    return f"<!-- table: {name} -->\n\n{table}\n<!-- end table -->"


def update_docs(root: Path, tables: dict[str, str], plots: list[Path]) -> None:
    """Refreshes only what the docs already show, so a plot of private data never slips in."""

    def refreshed(old: re.Match[str]) -> str:
        name = old["name"]
        if name not in tables:
            say(f"this run has no table {name}: it stays as it is")
        return marked(name, tables[name]) if name in tables else old[0]

    for page in [*root.glob("README.md"), *sorted(root.glob("docs/*.md"))]:
        before = page.read_text(encoding="utf-8")
        after = MARKED_TABLE.sub(refreshed, before)
        if after != before:
            page.write_text(after, encoding="utf-8")
            say(f"updated {page.relative_to(root)}")
    for plot in plots:
        if (shown := root / "docs" / "plots" / plot.name).exists():
            shutil.copyfile(plot, shown)
