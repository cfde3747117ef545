"""This package clears pockets under a limit on both the engagement and the curvature.

docs/adaptive.md explains the method with a picture, and says which file does what. It also defines
the words that these modules share: centre region, wall, pose, pivot and film.
"""
