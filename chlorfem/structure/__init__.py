"""The effect of chloride and corrosion on safety: capacity, fatigue and reliability.

`damage` collects the deterioration during a simulation, and `as_built` and `fibres` turn it into a
damaged `section`. `stresses` and `limit_states` analyse that section, and `capacity` does so over
time. `traffic` and `fatigue` give the corrosion-fatigue life. `reliability` gives the reliability
index, from the `sample_outputs` of a study.
"""
