"""The geometry of an operating region: any simple polygon, given by its vertices in order."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import shapely

Point = tuple[float, float]


def check_simple(vertices: Sequence[Point]) -> None:
    """Raise `ValueError` unless the vertices form a simple polygon with a positive area."""
    if len(set(vertices)) < 3 or shapely.MultiPoint(vertices).convex_hull.area == 0:
        raise ValueError("the region has no area: it needs three or more vertices that are not on one line")
    if not shapely.Polygon(vertices).is_valid:
        place = shapely.is_valid_reason(shapely.Polygon(vertices)).partition("[")[2].rstrip("]").split()
        where = ", ".join(f"{float(coordinate):.4g}" for coordinate in place)
        raise ValueError(f"the region intersects itself at ({where}): list its vertices in order around its edge")


def convex_pieces(vertices: Sequence[Point]) -> list[list[Point]]:
    """Cut a region into a few convex polygons: triangulate it, then join neighbours while they stay convex."""
    region = shapely.Polygon(vertices)
    pieces = [region] if _is_convex(region) else list(shapely.constrained_delaunay_triangles(region).geoms)
    while pair := _pair_with_convex_union(pieces):
        pieces = [*(piece for piece in pieces if piece not in pair), shapely.union_all(pair)]
    return sorted(list(convex_hull(piece.exterior.coords)) for piece in pieces)


def convex_hull(vertices: Sequence[Point]) -> tuple[Point, ...]:
    """Return the vertices of the smallest convex region that contains `vertices`."""
    return tuple(shapely.MultiPoint(vertices).convex_hull.exterior.coords)[:-1]


def distance(vertices: Sequence[Point], points: Any) -> Any:
    """Return how far each of `points` lies outside the region."""
    return shapely.distance(shapely.Polygon(vertices), shapely.points(points))


def _pair_with_convex_union(pieces: Sequence[Any]) -> tuple[Any, Any] | None:
    return next((pair for pair in combinations(pieces, 2) if _is_convex(shapely.union_all(pair))), None)


def _is_convex(shape: Any) -> bool:
    return bool(shape.convex_hull.area <= shape.area * (1 + 1e-12))
