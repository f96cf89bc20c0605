"""Models of what small producers and consumers of electricity gain by pooling."""
