# A first experiment, on the two small graphs in the package. It needs no download.
#   centrality-lab run experiments/quickstart.yaml
title: Potential gain beside the classic centralities

graphs:
  - karate          # Zachary (1977)
  - les_miserables  # Knuth (1993)

measures:
  - degree
  - eigenvector
  - pagerank
  - epg
  - damped_epg
  - {name: gpg, delta_star: [0.5, 0.85]}  # A list is a sweep.
  - {name: gpg, delta: foster}

studies: [correlation, timing]
