"""The train graph (munkagrafikon): places by chainage against time."""
