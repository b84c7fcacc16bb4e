"""What the user should be told of a campaign that has run to its end."""

from collections.abc import Iterator

from sqlalchemy import func, select

from plysweep.models.revisions import earlier_revisions
from plysweep.models.store import Store
from plysweep.models.tables import campaigns, joined, results

_CLASSICAL = results.c.theory == "classical"
_FLAGS = {
    "anisotropic (D16 and D26 may lower the buckling factor)": results.c.anisotropic & _CLASSICAL,
    "thick (transverse shear lowers the buckling factor)": results.c.thick & _CLASSICAL,
    "feasible (not proven optimal)": results.c.status == "feasible",
    "checked and breaking a rule (see broken_rules)": results.c.broken_rules.is_not(None),
    "infeasible (no layup meets the rules)": results.c.status == "infeasible",
}


def campaign_notes(store: Store, pk: int) -> Iterator[str]:
    """How many results need a look, and which were kept from before an edit."""
    this, counts = campaigns.c.pk == pk, [func.count().filter(flag) for flag in _FLAGS.values()]
    with store.reading() as connection:
        found = connection.execute(select(*counts).select_from(joined).where(this)).one()
        lineage = connection.scalar(select(campaigns.c.lineage).where(this))
        kept = earlier_revisions(connection, lineage or "")
    if flagged := [f"{count:,} {what}" for count, what in zip(found, _FLAGS, strict=True) if count]:
        yield f"Results to look at: {'; '.join(flagged)}."
    if kept:
        listed = ", ".join(f"{revision.stored:,} in {revision.name}" for revision in kept)
        yield f"Results that the file no longer lists are kept: {listed}."
