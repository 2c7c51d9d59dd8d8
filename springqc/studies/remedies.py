"""How a user says what the columns of a study hold, and the refusals that ask for it."""

from collections.abc import Sequence

from springqc.base.errors import InputError, some
from springqc.base.messages import Action, Message, Place
from springqc.studies.words import Role

#: Given for the operator's column, it says that the study has none.
NO_COLUMN = "none"

NAME_THE_SHEET = Action("study.give-sheet", "give --sheet NAME", "fill in “Worksheet” under “How the files are read”")


def name_column(role: Role, header: str = "HEADER") -> Action:
    """Give the remedy of naming the column that has a role."""
    if header == "HEADER":
        return Action(
            "study.give-column",
            "give --column {role}=HEADER",
            "type its header into “Column of the {role}” under “How the files are read”",
            role=role,
        )
    return Action(
        "study.give-this-column",
        'give --column "{role}={header}"',
        "type “{header}” into “Column of the {role}” under “How the files are read”",
        role=role,
        header=header,
    )


def one_in_each(role: Role, headers: Sequence[str]) -> Message:
    """Give the remedy of saying that each of these columns is one operator's, one part's or one trial's."""
    remedy = name_column(role, ",".join(headers))
    if role == "operator":
        return Message("study.if-operators", "if each is an operator's, {remedy}", remedy=remedy)
    if role == "part":
        return Message("study.if-parts", "if each is a part's, {remedy}", remedy=remedy)
    return Message("study.if-trials", "if each is a trial, {remedy}", remedy=remedy)


def unclear(role: Role, headers: Sequence[str], place: Place) -> InputError:
    """Give the refusal for a role that several columns could have, or none."""
    return InputError(
        Message(
            "study.unclear-column",
            "it is not clear which of the columns {headers} holds the {role}; {remedy}",
            place,
            headers=some(headers),
            role=role,
            remedy=name_column(role),
        )
    )


def no_columns(place: Place) -> InputError:
    """Give the refusal for a sheet in which no study is to be seen."""
    return InputError(
        Message(
            "study.no-columns",
            "has no columns named operator, part and value; give the columns these names. For a type-1 study of "
            "one column, give its reference value",
            place,
        )
    )


def parts_or_operators(place: Place) -> InputError:
    """Give the refusal for a sheet whose structure does not tell the parts from the rest."""
    return InputError(
        Message(
            "study.parts-or-operators",
            "the headers do not tell the parts from the operators and the trials; for the parts, {part}, and for the "
            "operators, {operator}",
            place,
            part=name_column("part"),
            operator=name_column("operator"),
        )
    )
