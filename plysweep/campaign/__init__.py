"""Campaign files, units and tables, turned into scenarios.

`file` and `single` read values (`keys`, `values`, `units`, `sweeps`, `table`) into a draft.
`assembly` makes axes of them and has them checked, and `campaign` walks their product.
"""

from plysweep.campaign.campaign import Campaign
from plysweep.campaign.file import load_campaign, read_materials
from plysweep.campaign.single import build_scenario

__all__ = ["Campaign", "build_scenario", "load_campaign", "read_materials"]
