"""One lot: its state and next steps first, and its results, readings, charts and history a click away."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Request, Response

from reports import Block, Charts, Document, Facts, Paragraph
from springqc.base.messages import Message
from springqc.certificates import issuing
from springqc.documents import groups, nonconforming, questions, report, results, withdrawn
from springqc.documents.export import export
from springqc.documents.lots import happened, state_banner, whereabouts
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
        return [*report.readings_tables(result), *results.corrections(judged), *results.notes(results.sources(result))]
    if tab == "charts":
        charts = report.charts_of(judged)
        return [Charts(charts), *report.performance(result), *report.risks(result)]
    return [
        results.banner(result),
        *questions.open_questions(result.doubts, options=False),
        *results.results_table(result),
        *results.plan_table(result),
        *results.removal(result, nonconforming.MOST_LISTED, _IN_THE_DOWNLOAD),
        *groups.matched_sets(result),
        *questions.answered(result.doubts),
        *results.corrections(judged),
        *withdrawn.table(result),
        Facts([*drawing_facts(result), *results.lot_facts(result)]),
        Paragraph(decision_rule(result), small=True),
        *(results.notes(result.notes) if result.notes else []),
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
        result, about = stored.load(connection, id), _about(life, id)
    return page(request, "lot_tab", tab=tab, result=result, body=Document("", blocks_of(result, tab)), **about)
