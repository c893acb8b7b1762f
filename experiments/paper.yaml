title: Potential gain on Facebook, DBLP and YouTube
description: >-
  The experiments of De Meo, Levene, Messina and Provetti, “A general centrality framework based
  on node navigability”, with two that they left open: the decay δᵏ/k! (damped_epg), and the
  Neumann series against Lanczos. The paper's DEG, EC and PR are degree, eigenvector and pagerank.

graphs: [facebook, dblp, youtube]
stand_ins: true  # A synthetic graph replaces one that cannot be had; --strict refuses instead.

measures:
  - degree
  - epg
  - eigenvector
  - pagerank  # Its default alpha is the paper's 0.85.
  - damped_epg
  - {name: gpg, delta_star: &sweep [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99]}
  - {name: katz, delta_star: *sweep}

studies:
  - correlation
  - name: convergence
    measures: [{name: gpg, delta_star: [0.1, 0.3, 0.5, 0.7, 0.9]}, epg, damped_epg]
  - name: timing  # By the paper's method, the series, and each measure on its own.
    method: neumann
    alone: true
    measures:
      - {name: gpg, delta_star: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
      - epg
      - damped_epg
  - name: solvers
    measures: [epg, "gpg:delta_star=0.9"]
    methods: [neumann, lanczos]

# Tolerances follow three rules. A count must be exact. A decimal may be off by one in its last
# printed place, and a correlation by 0.01. "High", "almost perfect" and "almost none" mean
# within 0.1 of 1 or of 0.
claims:
  # The graphs
  - claim: Nodes
    result: graphs.nodes
    published: {facebook: 63731, dblp: 317080, youtube: 1134890}
  - claim: Edges
    result: graphs.edges
    published: {facebook: 817035, dblp: 1049866, youtube: 2987624}
  - claim: λ₁
    result: graphs.spectral_radius
    published: {facebook: 132.57, dblp: 115.85, youtube: 210.40}
    tolerance: 0.01

  # Walk lengths
  - claim: EPG walk length
    result: walk_lengths.k
    where: {measure: epg, rule: term}
    published: {facebook: 189, dblp: 169, youtube: 279}
  - claim: GPG at δ* = 0.5 is within 1e-6 after at most 20 steps
    result: walk_lengths.k
    where: {measure: "gpg:delta_star=0.5", rule: error}
    below: 21
    note: The paper gives 20 for YouTube, and names no δ.
  - claim: GPG at δ* = 0.1 needs 4 to 10 steps
    result: walk_lengths.k
    where: {measure: "gpg:delta_star=0.1", rule: error}
    published: 7
    tolerance: 3
  - claim: A larger δ needs longer walks (δ* = 0.9 over 0.1)
    result: walk_lengths.k
    where: {measure: "gpg:delta_star=0.9", rule: error}
    over: {where: {measure: "gpg:delta_star=0.1"}}
    above: 1
  - claim: GPG converges faster than on Facebook (ratio of ε(10) at δ* = 0.5)
    graph: dblp
    result: convergence.error
    where: {measure: "gpg:delta_star=0.5", k: 10}
    over: {graph: facebook}
    below: 1
  - claim: EPG's walks are about ten times as long as GPG's at δ* = 0.5
    result: walk_lengths.k
    where: {measure: epg, rule: error}
    over: {where: {measure: "gpg:delta_star=0.5"}}
    published: 10
    tolerance: 4  # The paper's own lengths give ratios from 8 to 14.

  # Times
  - claim: EPG seconds
    result: timings.seconds
    where: {measure: epg}
    published: {facebook: 0.525, dblp: 1.568, youtube: 11.878}
    comparable: false
    note: Published for SciPy on a Ryzen 5 1600.
  - claim: EPG takes longer than GPG at δ* = 0.5 (ratio of times)
    result: timings.seconds
    where: {measure: epg}
    over: {where: {measure: "gpg:delta_star=0.5"}}
    above: 1
  - claim: GPG's cost is linear in δ (products at δ* = 0.9 over 0.5)
    result: timings.matvecs
    where: {measure: "gpg:delta_star=0.9"}
    over: {where: {measure: "gpg:delta_star=0.5"}}
    below: 1.8  # 0.9 / 0.5
  - claim: Time depends on λ₁ and not on size (EPG's time over Facebook's)
    graph: dblp  # It is larger than Facebook, but has the smaller λ₁.
    result: timings.seconds
    where: {measure: epg}
    over: {graph: facebook}
    below: 1
    note: Other work on the machine can turn this verdict.
  - claim: EPG's products follow λ₁ and not size (over Facebook's)
    graph: dblp
    result: timings.matvecs
    where: {measure: epg}
    over: {graph: facebook}
    below: 1

  # Spearman's ρ between the measures without a parameter
  - claim: ρ(DEG, PR)
    result: correlations.value
    where: {a: degree, b: pagerank}
    published: {facebook: 1, youtube: 0.84}
    tolerance: 0.01
  - claim: ρ(DEG, PR) is at least 0.84
    result: correlations.value
    where: {a: degree, b: pagerank}
    above: {dblp: 0.84}
  - claim: ρ(EPG, EC) is high
    result: correlations.value
    where: {a: epg, b: eigenvector}
    above: {facebook: 0.9}
  - claim: ρ(EPG, EC) is perfectly negative
    result: correlations.value
    where: {a: epg, b: eigenvector}
    published: {dblp: -1, youtube: -1}
    tolerance: 0.01
  - claim: ρ(DEG, EC)
    result: correlations.value
    where: {a: degree, b: eigenvector}
    published: {facebook: 0.52}
    tolerance: 0.01
  - claim: ρ(DEG, EC) is negative
    result: correlations.value
    where: {a: degree, b: eigenvector}
    below: {dblp: 0, youtube: 0}
  - claim: ρ(EPG, PR)
    result: correlations.value
    where: {a: epg, b: pagerank}
    published: {facebook: 0.64, youtube: 0.44}
    tolerance: 0.01
  - claim: ρ(EPG, PR) is almost none
    result: correlations.value
    where: {a: epg, b: pagerank}
    published: {dblp: 0}
    tolerance: 0.1

  # Spearman's ρ with GPG along the sweep
  - claim: ρ(GPG, Katz) at δ* = 0.5 is almost perfect
    result: correlations.value
    where: {a: "gpg:delta_star=0.5", b: "katz:delta_star=0.5"}
    above: 0.9
  - claim: ρ(GPG, EPG) is positive at every δ*
    result: correlations.value
    where: {a: "gpg:*", b: epg}
    take: min
    above: 0
  - claim: ρ(GPG, EPG) rises with δ* (0.9 minus 0.1)
    result: correlations.value
    where: {a: "gpg:delta_star=0.9", b: epg}
    minus: {where: {a: "gpg:delta_star=0.1"}}
    above: 0
  - claim: The lowest ρ(GPG, EPG)
    result: correlations.value
    where: {a: "gpg:*", b: epg}
    take: min
    published: {dblp: 0.45}
    tolerance: 0.01
    note: &range This depends on the range of δ*, which the paper's text does not give.
  - claim: The highest ρ(GPG, EPG)
    result: correlations.value
    where: {a: "gpg:*", b: epg}
    take: max
    published: {facebook: 1, youtube: 1}
    tolerance: 0.01
    note: *range
  - claim: ρ(GPG, EC) is positive at every δ*
    result: correlations.value
    where: {a: "gpg:*", b: eigenvector}
    take: min
    above: {facebook: 0}
  - claim: ρ(GPG, EC) is negative at some δ*
    result: correlations.value
    where: {a: "gpg:*", b: eigenvector}
    take: min
    below: {dblp: 0, youtube: 0}
  - claim: ρ(GPG, DEG) falls with δ* (0.9 minus 0.1)
    result: correlations.value
    where: {a: "gpg:delta_star=0.9", b: degree}
    minus: {where: {a: "gpg:delta_star=0.1"}}
    below: {facebook: 0, youtube: 0}
  - claim: ρ(GPG, DEG) is almost perfect at every δ*
    result: correlations.value
    where: {a: "gpg:*", b: degree}
    take: min
    above: {dblp: 0.9}
    note: *range
