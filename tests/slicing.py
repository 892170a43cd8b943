"""Cutting a lesson down to what its panels and exercises need, since other tests run the rest."""

import ast
import symtable

from tests.lessons import exercises, panels_of

MUTATORS = ("append", "extend", "update", "add", "setdefault")


def panels_and_exercises(book):
    """The notebook without the statements on which no panel, exercise or check depends.

    A statement stays if it uses an answer, or if it sets a global that another which stays reads.
    Order is ignored, so a later cell that spoils an earlier panel's variable stays too.
    """
    cells = [cell for cell in book.cells if cell.cell_type == "code"]
    bodies = [ast.parse(cell.source).body for cell in cells]
    statements = [statement for body in bodies for statement in body]
    reads = {statement: _reads(statement) for statement in statements}
    sets = {statement: _sets(statement) for statement in statements}

    kept = {s for s in statements if isinstance(s, ast.Import | ast.ImportFrom)}
    for number, (cell, body) in enumerate(zip(cells, bodies)):
        if number < 2 or panels_of(cell) or "check_answer(" in cell.source:
            kept.update(body)
    from_answers = set(exercises(book))
    for statement in statements:
        if from_answers & (reads[statement] | sets[statement]):
            kept.add(statement)
            from_answers |= sets[statement]
    while True:
        wanted = set().union(*(reads[statement] for statement in kept))
        if not (more := {s for s in statements if s not in kept and sets[s] & wanted}):
            break
        kept |= more

    for cell, body in zip(cells, bodies):
        if not kept.issuperset(body):
            cell.source = "\n".join(ast.unparse(s) for s in body if s in kept)
    book.cells = [cell for cell in cells if cell.source]
    return book


def _table(statement):
    return symtable.symtable(ast.unparse(statement), "<cell>", "exec")


def _reads(statement):
    """The globals that it reads, in its functions too. A loop's own variables do not count."""
    names = set()
    tables = [_table(statement)]
    for table in tables:
        tables += table.get_children()
        names |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    if isinstance(statement, ast.For):
        names -= {node.id for node in ast.walk(statement.target) if isinstance(node, ast.Name)}
    return names


def _sets(statement):
    """The globals that it binds, or whose contents it changes."""
    names = {s.get_name() for s in _table(statement).get_symbols() if s.is_assigned()}
    for node in ast.walk(statement):
        is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
        if is_stored or getattr(node, "attr", None) in MUTATORS:
            while isinstance(node, ast.Attribute | ast.Subscript):
                node = node.value
            names |= {getattr(node, "id", None)} & _reads(statement)
    return names
