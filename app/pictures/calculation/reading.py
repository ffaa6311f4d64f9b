"""How a job's inputs were read from a table: what each column became, and where that put the section."""

from app.pictures.calculation.paper import Paper


def set_reading(paper: Paper, message: str) -> None:
    """The note's first line names its table. Each line with tabs is a column, and any other is the depth."""
    source, *lines = message.split("\n")
    columns = [line.split("\t") for line in lines if "\t" in line]
    # A table of buildings gives no values here, since each building has its own among the inputs.
    count = min(map(len, columns), default=3)
    rows = [
        [header, *(each[:-1] for each in (meaning.removeprefix("is "), *rest))][:count]
        for header, meaning, *rest in columns
    ]
    header = ("Column", "Read as", "Value")[:count]
    paper.tabulate((3, 3, 2)[:count], rows, header, "How the table was read", source)
    for line in (line for line in lines if "\t" not in line):
        paper.paragraph(line)
