"""Prints, as JSON, each paragraph that `python-docx` finds in a Word document, in reading order."""

import json
import sys
from collections.abc import Iterator

import docx
from docx.document import Document
from docx.table import Table
from docx.text.paragraph import Paragraph


def paragraphs(document: Document) -> Iterator[tuple[Paragraph, int | None]]:
    """Each with its column, if it is in a table."""
    for block in document.iter_inner_content():
        if isinstance(block, Table):
            for column, cell in enumerate(block.rows[0].cells):
                yield from ((paragraph, column) for paragraph in cell.paragraphs)
        else:
            yield block, None


def described(paragraph: Paragraph, column: int | None, bookmarks: dict[str, str]) -> dict[str, object]:
    assert paragraph.style is not None
    indent = paragraph.paragraph_format.left_indent or paragraph.style.paragraph_format.left_indent
    return {
        "style": paragraph.style.name,
        "text": paragraph.text,
        "column": column,
        "indent": indent.inches if indent else 0,
        "starts_page": bool(paragraph.paragraph_format.page_break_before),
        "italic": [run.text for run in paragraph.runs if run.italic],
        "bold": [run.text for run in paragraph.runs if run.bold],
        "underlined": [run.text for run in paragraph.runs if run.underline],
        "colours": [str(run.font.color.rgb) for run in paragraph.runs if run.font.color.rgb],
        "links_to": [bookmarks[link.fragment] for link in paragraph.hyperlinks],
    }


def main() -> None:
    found = list(paragraphs(docx.Document(sys.argv[1])))
    bookmarks = {name: marked.text for marked, _ in found for name in marked._p.xpath("w:bookmarkStart/@w:name")}
    print(json.dumps([described(paragraph, column, bookmarks) for paragraph, column in found]))


main()
