"""Checking that a .geo script only builds a mesh: Gmsh can also run programs and write files."""

import re

from chlorfem.errors import InputError

_COMMENT_OR_STRING = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|'[^']*'?""", re.DOTALL)
_STRING = re.compile(r""""[^"]*"?|'[^']*'?""")
# Gmsh skips a branch by looking for the word that ends it, even inside a string, and gives up on
# a very long string. Either way it would go on to run the rest of the string as commands.
_UNSAFE_STRING = re.compile(r"""EndIf|EndFor|Else|Return|\n|\\["']|.{250}|^(["'])(?!.*\1$)""")
# A script often ends by saving its mesh and leaving, which can simply be left out.
_NEEDLESS = re.compile(r"""(?<![\w.])(?:Save\s*(?:" *"|' *')|Exit)\s*;""")
_FORBIDDEN = {
    "can run other programs": "SystemCall|NonBlockingSystemCall|System|OnelabRun|ExternalProcess"
    "|CommandLine|Solver|Plugin|SendToServer",
    "can build any command from text": "StringToName|S2N|Parse",
    "reads another file": "Include|Merge|MergeWithBoundingBox|ShapeFromFile|ListFromFile|FileName",
    "changes files": r"Save|Print|CreateDir|DeleteFile|RenameFile|Printf(?=[^;]*>)"
    r"|General\s*\.\s*\w*(?:File|Editor)\w*",
}
_ADVICE = "Remove it, or mesh the script in Gmsh yourself and give the .msh."


def harmless(text: str) -> str:
    """The script as Gmsh is to run it, on the same lines, if it does nothing but build a mesh."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\xa0]", " ", text)
    text = _COMMENT_OR_STRING.sub(lambda m: _blank(m[0]) if m[0][0] == "/" else m[0], text)
    for string in _STRING.finditer(text):
        if _UNSAFE_STRING.search(string[0]):
            raise InputError(
                f"line {_line(text, string)} has a string that Gmsh may take for commands. Close "
                "it on its line, keep it short, and leave out EndIf, EndFor, Else and Return."
            )
    code = _STRING.sub(lambda m: m[0][0] + _blank(m[0][1:-1]) + m[0][-1], text)
    for needless in reversed(list(_NEEDLESS.finditer(code))):
        start, end = needless.span()
        text, code = (each[:start] + _blank(needless[0]) + each[end:] for each in (text, code))
    for harm, words in _FORBIDDEN.items():
        if found := re.search(rf"(?<![A-Za-z_])(?:{words})(?![A-Za-z0-9_])", code):
            raise InputError(f"line {_line(code, found)} uses {found[0]}, which {harm}. {_ADVICE}")
    return text + "\n"


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _line(text: str, found: re.Match[str]) -> int:
    return text.count("\n", 0, found.start()) + 1
