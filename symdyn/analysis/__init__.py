"""The mathematics, a module for each method. Results carry their derivations; the wording is in `templates/`."""
