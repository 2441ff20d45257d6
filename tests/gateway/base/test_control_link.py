from gateway.base.background import in_background
from gateway.base.control_link import ControlLink
from gateway.control.box import Control
from tests.support.box import quick_stage, until
from tests.support.processes import scene


@scene
async def test_a_listener_that_fails_is_told_that_contact_is_lost_and_the_others_go_on(tmp_path):
    link, to_the_faulty, to_the_sound = ControlLink(tmp_path), [], []

    def faulty(status):
        to_the_faulty.append(status)
        if status:
            raise KeyError("a slip")

    link.on_status += [faulty, to_the_sound.append]
    async with quick_stage() as stage, Control(stage.site, tmp_path), in_background(link.run()):
        await until(lambda: sum(map(bool, to_the_sound)) >= 3, "three statuses")
        assert to_the_faulty[-1] is None
        assert link.status is to_the_sound[-1]
