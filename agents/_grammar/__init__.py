"""The stochastic scene grammar of Jiang et al. (2018): an attributed spatial And-Or graph."""
