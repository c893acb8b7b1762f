"""A run's report as files."""

from centrality_lab import progress
from centrality_lab.errors import notice
from centrality_lab.experiment import Results
from centrality_lab.report import latex, markdown
from centrality_lab.report.contents import closing_sections, compose, left_out
from centrality_lab.report.document import Document, Figure, FigureIndex, Section, Table
from centrality_lab.report.sections.correlations import square_table, squares
from centrality_lab.text import file_stem

PAGE = "report.html"


def render(results: Results) -> dict[str, bytes]:
    """The content of each file of the report, by its path in the results folder."""
    from centrality_lab.report import html

    document, problems = compose(results)
    files = _figure_files(document, problems) | _table_files(document)
    figures = [b for section in document.sections for b in section.blocks if isinstance(b, Figure)]
    if figures:
        document.sections.append(Section("Figures", [FigureIndex(figures)]))
    document.sections += closing_sections(results, problems)
    for problem in problems:
        notice(problem)
    if "correlations" in results.tables:
        tables = (square_table(square) for square in squares(results.tables["correlations"]))
        files["correlations.md"] = _encoded("\n".join(map(markdown.table, tables)))
    files["report.md"] = _encoded(markdown.page(document))
    files[PAGE] = _encoded(html.page(document))
    return files


def _figure_files(document: Document, problems: list[str]) -> dict[str, bytes]:
    """Draw, number and name the figures, and take out any that cannot be drawn."""
    from centrality_lab.report.drawing import draw

    found = [(s, b) for s in document.sections for b in s.blocks if isinstance(b, Figure)]
    files, stems = dict[str, bytes](), set[str]()
    with progress.task("Drawing", len(found), "figures") as advance:
        for section, figure in found:
            try:
                formats = draw(figure.drawing)
            except Exception as error:  # A plugin's numbers may be anything.
                problems.append(left_out(f"the figure “{figure.title}”", error))
                section.blocks = [block for block in section.blocks if block is not figure]
            else:
                _name(figure, stems)
                figure.png = formats["png"]
                files |= {f"figures/{figure.stem}.{end}": data for end, data in formats.items()}
            advance(1)
    return files


def _table_files(document: Document) -> dict[str, bytes]:
    files, stems = {}, set[str]()
    for section in document.sections:
        for table in section.blocks:
            if isinstance(table, Table):
                _name(table, stems)
                files[f"tables/{table.stem}.tex"] = _encoded(latex.table(table))
                files[f"tables/{table.stem}.md"] = _encoded(markdown.table(table))
    return files


def _name(block: Figure | Table, taken: set[str]) -> None:
    """Give it the next number, and a file name of its own."""
    stem, repeats = file_stem(block.name), 1
    block.stem = stem
    while block.stem in taken:
        repeats += 1
        block.stem = f"{stem}-{repeats}"
    taken.add(block.stem)
    block.number = len(taken)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
