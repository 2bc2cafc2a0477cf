import pytest

from kb.drawing.animation import to_html
from kb.kinematics.motion import find_motion
from tests.support import reference_mechanism

PICTURE = "document.querySelector('canvas').toDataURL()"


@pytest.mark.browser
def test_the_file_plays_pauses_and_turns_without_a_network(chromium):
    with chromium.new_context(offline=True) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.set_content(to_html(find_motion(reference_mechanism("rssr"))))
        page.wait_for_function(f"first => {PICTURE} != first", arg=page.evaluate(PICTURE))
        page.locator("#scrubber").fill("0")
        assert (page.inner_text("#play"), page.inner_text("#readout")) == ("Play", "-97.62°")
        paused = page.evaluate(PICTURE)
        page.drag_and_drop("canvas", "canvas", target_position={"x": 100, "y": 100})
        assert page.evaluate(PICTURE) != paused
        assert not errors
