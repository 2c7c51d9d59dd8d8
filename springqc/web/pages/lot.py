"""One lot: its state and next steps first, and its results, readings, charts and history a click away."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Request, Response

from reports import Block, Charts, Document, Facts, Paragraph
from springqc.base.messages import Message
from springqc.certificates import issuing
from springqc.documents import charts, groups, nonconforming, particulars, questions, withdrawn
from springqc.documents.export import export
from springqc.documents.lots import happened, state_banner, whereabouts
from springqc.documents.performance import performance
from springqc.documents.plan_table import plan_table
from springqc.documents.plans import risks
from springqc.documents.reading_tables import readings_tables
from springqc.documents.removal import removal
from springqc.documents.results import results_table
from springqc.documents.verdict import banner
from springqc.documents.wording import decision_rule, drawing_facts
from springqc.inspection.result import Inspection
from springqc.records import stored, worksheets
from springqc.records.lots import witnessing
from springqc.records.lots.life import Life
from springqc.records.submitting import rejudging
from springqc.web.api import loaded
from springqc.web.common import Inspector, Records, download, page
from springqc.web.pages.steps import offered

router = APIRouter(prefix="/lots")

Tab = Literal["results", "readings", "charts", "history"]
_NO_CHART = Message(
    "lot.no-chart", "A chart needs {number} readings of one characteristic.", number=charts.FEWEST_FOR_A_SHAPE
)
_IN_THE_DOWNLOAD = Message("lot.all-in-download", "The download at the top of this page lists them all.")


def _about(life: Life, id: int) -> dict[str, Any]:
    submission = life.inspections[id].submission
    return {
        "id": id,
        "lot": life.record(),
        "submissions": life.submissions,
        "submission": submission,
        "current": life.submission(submission),
        "stands": bool(life.standing) and life.judged[-1].submission == submission,
    }


@router.get("/{id}")
def overview(request: Request, user: Inspector, database: Records, id: int) -> Response:
    with database.reading() as connection:
        life = Life.with_inspection(connection, id)
        result = stored.without_readings(connection, life.shown)
        begun = worksheets.open_for(connection, life.row.part, life.row.lot, life.row.supplier)
        return page(
            request,
            "lot",
            banner=state_banner(life.record()),
            result=result,
            steps=offered(life, user),
            begun=begun,
            witnesses=witnessing.still_to_offer_to(life),
            tests=rejudging.tests_now(life),
            whereabouts=whereabouts,
            group_cautions=groups.cautions,
            **_about(life, life.shown),
        )


def blocks_of(judged: Inspection, tab: Tab) -> list[Block]:
    result = judged.as_drawn()
    if tab == "readings":
        return [
            *readings_tables(result),
            *particulars.corrections(judged),
            *particulars.notes(particulars.sources(result)),
        ]
    if tab == "charts":
        pictures = charts.of_a_lot(judged)
        return [Charts(pictures) if pictures else Paragraph(_NO_CHART), *performance(result), *risks(result)]
    return [
        banner(result),
        *questions.open_questions(result.doubts, options=False),
        *results_table(result),
        *plan_table(result),
        *removal(result, nonconforming.MOST_LISTED, _IN_THE_DOWNLOAD),
        *groups.matched_sets(result),
        *questions.answered(result.doubts),
        *particulars.corrections(judged),
        *withdrawn.table(result),
        Facts([*drawing_facts(result), *particulars.lot_facts(result)]),
        Paragraph(decision_rule(result), small=True),
        *particulars.notes(result.notes),
    ]


@router.get("/{id}/readings.{kind}")
def readings(_: Inspector, database: Records, id: int, kind: Literal["csv", "xlsx", "dfq"]) -> Response:
    result = loaded(database, id)
    return download(f"{result.part} {result.lot}.{kind}", export(result, kind))


@router.get("/{id}/files/{position}")
def source(
    _: Inspector,
    database: Records,
    id: Annotated[int, Path(ge=1, lt=2**31)],
    position: Annotated[int, Path(ge=0, lt=2**31)],
) -> Response:
    with database.reading() as connection:
        file = stored.source_file(connection, id, position)
    return download(file.name, file.data)


@router.get("/{id}/show/{tab}")
def show(request: Request, _: Inspector, database: Records, id: int, tab: Tab) -> Response:
    with database.reading() as connection:
        life = Life.with_inspection(connection, id)
        if tab == "history":
            issued = issuing.of_lot(connection, stored.without_readings(connection, id))
            return page(request, "lot_history", issued=issued, happened=happened, **_about(life, id))
        result = life.to_show(id)
        about = _about(life, id)
    return page(request, "lot_tab", tab=tab, result=result, body=Document("", blocks_of(result, tab)), **about)
