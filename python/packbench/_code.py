"""What a function's bytecode does and names, apart from where in a file it stands."""

import dis
from functools import lru_cache
from types import CodeType
from typing import NamedTuple


class Code(NamedTuple):
    # The same in every process of one version of Python.
    text: str
    globals: tuple[str, ...]
    attributes: tuple[str, ...]
    # A relative import has its leading dots.
    imports: tuple[str, ...]


@lru_cache(maxsize=1024)
def read_code(code: CodeType) -> Code:
    """It covers the functions that are defined within."""
    names: list[str] = []
    attributes: list[str] = []
    imports: list[str] = []
    instructions = [one for one in dis.get_instructions(code) if one.opname != "EXTENDED_ARG"]
    for place, instruction in enumerate(instructions):
        if instruction.opname.endswith(("_GLOBAL", "LOAD_NAME")):
            names.append(instruction.argval)
        elif instruction.opname == "IMPORT_NAME":
            level, members = (one.argval for one in instructions[place - 2 : place])
            module = "." * level + instruction.argval
            imports.append(module)
            imports += [f"{module}{'.' if instruction.argval else ''}{member}" for member in members or ()]
        elif instruction.opcode in dis.hasname:
            attributes.append(instruction.argval)
    for inner in (read_code(constant) for constant in code.co_consts if isinstance(constant, CodeType)):
        names += inner.globals
        attributes += inner.attributes
        imports += inner.imports
    signature = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags, code.co_varnames)
    handlers = getattr(code, "co_exceptiontable", b"")
    text = repr((code.co_code, handlers, signature, code.co_names, code.co_freevars, _text_of(code.co_consts)))
    return Code(text, *(tuple(dict.fromkeys(found)) for found in (names, attributes, imports)))


def _text_of(constant: object) -> str:
    if isinstance(constant, CodeType):
        return read_code(constant).text
    if isinstance(constant, tuple):
        return f"({','.join(map(_text_of, constant))})"
    if isinstance(constant, frozenset):
        return f"{{{','.join(sorted(map(_text_of, constant)))}}}"
    return repr(constant)
