"""Campaign files, units and tables, turned into scenarios.

`campaign_file` and `one_scenario` read `values/`, `tables/`, `load_cases` and `ply_definitions`
into a draft. `assembly` makes `axes` of them and runs the `checks`. `definition` walks their
product, and builds each scenario from its `parts` and `given_layups`.
"""

from plysweep.campaign.campaign_file import load_campaign, read_materials
from plysweep.campaign.definition import Campaign
from plysweep.campaign.one_scenario import build_scenario

__all__ = ["Campaign", "build_scenario", "load_campaign", "read_materials"]
