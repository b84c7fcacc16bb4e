"""Campaign files, units and tables, turned into scenarios.

`campaign_file` and `one_scenario` read `values/`, `tables/`, `load_cases` and `ply_definitions`.
`given_keys` finds the keys that are missing or in conflict, and `checks` the values. `assembly`
makes `axes` of a campaign's values. `definition` walks their product, and builds each scenario
from its `parts` and `given_layups`.
"""

from plysweep.campaign.campaign_file import load_campaign, read_materials
from plysweep.campaign.definition import Campaign
from plysweep.campaign.one_scenario import build_scenario

__all__ = ["Campaign", "build_scenario", "load_campaign", "read_materials"]
