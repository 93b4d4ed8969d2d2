"""How much a network can carry: headways, the bottleneck, fleets and occupation."""
