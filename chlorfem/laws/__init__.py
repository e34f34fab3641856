"""The physical laws, each as one pure function in SI units.

`diffusion`, `binding`, `moisture` and `heat` hold the transport laws, and `concrete` collects them
for one material. `basis` defines the units of chloride content, and `practice` holds the rules of
Life-365. `corrosion`, `fatigue` and `strength` apply after corrosion initiation. `ops` has the
mathematical functions that let one law serve both engines.
"""
