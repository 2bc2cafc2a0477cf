import pytest

from kb.kinematics import motion
from kb.kinematics.planar.linkage import Linkage
from kb.kinematics.trajectory import StuckError
from tests.mechanisms.linkages import BY_CLOSURE


@pytest.fixture(scope="module", autouse=True)
def _marked_mechanisms_go_to_the_loop_closure():
    def linkage(setting, *rest):
        if setting.mechanism.name == BY_CLOSURE:
            raise StuckError
        return Linkage(setting, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(motion, "Linkage", linkage)
        yield
