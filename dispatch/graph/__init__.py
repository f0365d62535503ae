"""The train graph (munkagrafikon) plots the trains' chainage against time."""
