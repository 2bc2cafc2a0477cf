from tests.kinematics.conftest import _marked_mechanisms_go_to_the_loop_closure  # noqa: F401
