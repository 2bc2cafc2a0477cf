import pytest

from kb.kinematics import motion
from tests.mechanisms.linkages import BY_CLOSURE


@pytest.fixture(scope="module", autouse=True)
def _marked_mechanisms_go_to_the_loop_closure():
    linkage_of = motion.linkage_of
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            motion, "linkage_of", lambda m, *rest: None if m.name == BY_CLOSURE else linkage_of(m, *rest)
        )
        yield
