"""Lines of words and counts, as the benchmark formats have them."""

from collections.abc import Iterator

from ndg.errors import InputError


def lines_of_words(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any."""
    return ((line, words) for line, words in enumerate(map(str.split, text.split("\n")), 1) if words)


def whole_number(word: str, file: str, line: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 19):
        raise InputError(f"{file}, line {line}: {word!r:.40} is not a node number or count. Give a whole number.")
    return int(word)


def check_count(declared: int, found: int, what: str, file: str, line: int) -> None:
    if declared != found:
        raise InputError(
            f"{file}, line {line}: {declared} {what} are declared, but the file has {found}. "
            "Get the whole file, or correct the number."
        )


def unreadable(file: str, line: int, layout: str) -> InputError:
    return InputError(f"{file}, line {line}: cannot read this line. Write it as: {layout}")
