{"scheme": "ckkw", "weights": ["mur=2", "nodal=0.5"], "kappa": [0.35, 4e-1], "merging-scale": 5}
