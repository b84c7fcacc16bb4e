"""What goes in and what comes out, each declared once.

inputs   a scenario, its id, and every key that describes one
fields   the fields of a result
cautions what a result must say of the limits of its model
outcome  a scenario as a stored row, and back
"""

from plysweep.scenario.inputs import DEFAULT_EFFORT, LoadCase, Rules, Scenario, Settings

__all__ = ["DEFAULT_EFFORT", "LoadCase", "Rules", "Scenario", "Settings"]
