"""What statics needs to know of a cam's or a gear's line of contact besides its freedoms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kb.geometry.screws import cross, rotation_twist, twist_about, unit
from kb.model.joints.contacts import ContactChain
from kb.model.joints.meshes import Mesh
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT


@dataclass(frozen=True)
class ContactLine:
    """Its methods take the twists of all the mechanism's freedoms, as (step, freedom, 6)."""

    chain: ContactChain
    edge: int
    first: int
    """The place of its first freedom among them."""

    def normal(self, twists: Array) -> Array:
        return self._axes(twists[:, self.first : self.first + self.chain.dof])[:, 0]

    def _axes(self, own: Array) -> Array:
        """(step, axis, 3): the normal, the line, and the direction across both."""
        normal = unit(own[:, self.chain.freedoms.index("Rz"), :3])
        line = unit(own[:, self.chain.freedoms.index("Tx"), 3:])
        return np.stack([normal, line, cross(line, normal)], axis=1)

    def tilt(self, twists: Array, place: Array) -> Array:
        """The rocking on which the contact does no work while its load is even along the line."""
        return rotation_twist(self._axes(twists[:, self.first : self.first + self.chain.dof])[:, 2], place)

    @cached_property
    def has_two_flanks(self) -> bool:
        """Teeth with a pressure angle, whose flanks have different normals."""
        return isinstance(self.chain, Mesh) and bool(abs(self.chain.apart @ self.chain.normal) > EXACT)

    def apart(self, twists: Array) -> Array:
        """The way in which teeth push the second wheel out of mesh, from the twists of the drawn flank."""
        assert isinstance(self.chain, Mesh)
        drawn = self._axes(self.chain.twists[None])[0] @ self.chain.apart
        return drawn @ self._axes(twists[:, self.first : self.first + self.chain.dof])

    def change_flank(self, twists: Array, place: Array, apart: Array) -> None:
        """Mirror, in the plane that touches both pitch surfaces, all its freedoms but the rolling."""
        slips = slice(self.first + 1, self.first + self.chain.dof)
        parts = twist_about(twists[:, slips], place[:, None]).reshape(len(twists), -1, 3)
        parts = parts - 2 * (parts @ apart[..., None]) * apart[:, None]
        twists[:, slips] = twist_about(parts.reshape(len(twists), -1, 6), -place[:, None])
