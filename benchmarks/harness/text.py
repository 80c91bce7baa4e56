"""Makes text from models, tables and solvers safe to show."""


def printable(text: str) -> str:
    """Spells out control characters, which a terminal would obey and XML forbids."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def excerpt(diagnostics: str, length: int = 300) -> str:
    """One line of a program's diagnostics: from its first error, or else their end."""
    line = " ".join(diagnostics.split())
    start = line.find("Error:")
    return line[start : start + length] if start >= 0 else line[-length:]
