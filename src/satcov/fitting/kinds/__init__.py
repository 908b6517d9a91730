"""The built-in models, each as one record. `fitting/registry.py` lists them."""
