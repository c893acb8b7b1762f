title: Neumann against Lanczos
description: >-
  Krylov methods are right in norm after a tenth of the series' products. Where the scores span
  many orders of magnitude, as epg's do on DBLP, they leave thousands of small ones wrong, and some
  negative. The series is right at every node; auto takes Lanczos wherever it can prove the result.

graphs: [dblp]
stand_ins: true  # A synthetic graph replaces one that cannot be had; --strict refuses instead.

measures:
  - {name: epg, method: [neumann, lanczos]}
  - {name: gpg, delta_star: 0.85, method: [neumann, lanczos, auto]}

studies:
  - name: solvers
    # So small a tol shows that more Lanczos steps do not mend the small scores.
    measures: ["epg:tol=1e-14", "gpg:delta_star=0.85"]
    methods: [neumann, lanczos, rational, auto]
  - name: convergence
    measures:
      - {name: epg, method: [neumann, lanczos]}
      - {name: gpg, delta_star: 0.85, method: [neumann, lanczos]}
  - spectral_radius
  - timing
  - correlation
