"""What training and evaluate() have measured. The native code makes these."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Size:
    """The real size of some texts under one method, each compressed alone.

    Attributes:
        method: With effort, the arguments of Dictionary.codec().
        model_id: As Codec.model_id.
        documents: The number of texts.
        bytes: Their bytes.
        compressed: The bytes of their records.
        bpc: The bits of the records for each byte of the texts.
    """

    method: str
    effort: Literal["quick", "thorough"]
    model_id: int
    documents: int
    bytes: int
    compressed: int
    bpc: float


@dataclass(frozen=True)
class Report:
    """How a new dictionary does on texts that were held out from its training.

    str() gives the tables and the advice that syl-train train prints.

    Attributes:
        sizes: For each method, by its name. "deflate" and "ppmd" show what is to be had without
            a dictionary, and "structured (thorough)" is that method at its other effort.
        recommended: The method to use. It is one that needs no dictionary if the dictionary does
            not help, and None if nothing shrinks the texts.
        compared: The sizes with the dictionary that train() was given as compare, if any.
        language: The code that was given or recognised, if any.
    """

    sizes: dict[str, Size]
    recommended: Size | None
    compared: dict[str, Size]
    language: str | None
    _text: str = field(repr=False, compare=False)
    _html: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text

    def to_html(self) -> str:
        """Return the page of syl-train train --report. It quotes the training text."""
        return self._html
