"""How the offers of a lot to its witnesses stand, in words."""

from reports import Block, Cell, Heading, Table, Tone
from springqc.documents.wording import local_time
from springqc.records.lots.offers import Offer, OfferStanding

STANDINGS: dict[OfferStanding, tuple[str, Tone]] = {
    "waits": ("to be confirmed", "open"),
    "confirmed": ("confirmed", "good"),
    "declined": ("declined", "bad"),
    "outdated": ("to be confirmed again", "open"),
}


def offers_table(offers: list[Offer]) -> list[Block]:
    """List a lot's open offers, for the works. The remarks are in its history."""
    rows: list[list[str | Cell]] = [
        [
            offer.witness,
            offer.organisation,
            Cell(*STANDINGS[offer.standing]),
            local_time(offer.answered_at)[:16] if offer.answered_at else "",
        ]
        for offer in offers
    ]
    header = ["Witness", "For", "Standing", "Answered"]
    return [Heading("Witnesses"), Table(header, rows, "llll")] if rows else []
