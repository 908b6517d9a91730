"""Checks of one paper: its claims, and its analysis against simulation.

The paper is S. Kim, J. Choi, N. Lee, F. Baccelli and J. Park, "Spherical Point Process with Random
Heights: New Approach for Modeling and Analysis of Downlink Satellite Networks", arXiv:2307.03343.
Section, table and theorem numbers in this folder are its own.
"""
