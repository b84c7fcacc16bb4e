"""Design rules, SPT and the proof search. No I/O."""
