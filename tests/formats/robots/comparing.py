"""What MuJoCo finds changed in a converted model.

`python -m tests.formats.robots.comparing FOLDER…` counts that over all the models in some folders.
"""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import kb
from kb.errors import KbError
from kb.formats.files import write
from tests.formats.robots.oracle import mujoco

EXCUSES = {
    "mass": ("cannot be weighed", "deformable", "made-up"),
    "inertia": ("cannot be weighed", "deformable", "made-up", "were raised", "assembled first"),
    "names": ("deformable",),
    "frames": ("assembled first",),
    "axes": ("assembled first",),
    "ranges": ("lock them", "not two numbers"),
    "actuators": ("no joint of their own", "plain motors"),
}
"""The notes that own up to each kind of change."""


def original(path):
    """A URDF's shapes are left out, since MuJoCo would weigh them and cannot find most meshes."""
    if path.suffix != ".urdf":
        return mujoco.MjModel.from_xml_path(str(path))
    return from_urdf(path.read_bytes())


def from_urdf(data):
    root = ElementTree.fromstring(data)
    for owner in (root, *root.findall("link")):
        owner[:] = [x for x in owner if x.tag not in ("visual", "collision", "material")]
    options = root.find("mujoco") if root.findall("mujoco") else ElementTree.SubElement(root, "mujoco")
    options[:] = [*options.findall("option"), ElementTree.Element("compiler", fusestatic="false")]
    return mujoco.MjModel.from_xml_string(ElementTree.tostring(root, encoding="unicode"))


def _at_rest(model):
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    return data


def _named(model, kind, count):
    return {name: index for index in range(count) if (name := getattr(model, kind)(index).name)}


def _whole_inertia(model, data):
    """Of all the bodies together, about the origin."""
    turns = data.ximat.reshape(-1, 3, 3)
    own = np.einsum("bij,bj,bkj->ik", turns, model.body_inertia, turns)
    second = np.einsum("b,bi,bj->ij", model.body_mass, data.xipos, data.xipos)
    return own + np.trace(second) * np.eye(3) - second


def _ranges(model):
    """Files write ±1e16 for none."""
    return model.jnt_range * (model.jnt_limited & (np.abs(model.jnt_range).min(axis=1) < 1e6))[:, None]


def _target(model, index):
    """The joints that an actuator moves, with their weights; None if it acts in another way."""
    kind, target = int(model.actuator_trntype[index]), model.actuator_trnid[index, 0]
    if kind in (mujoco.mjtTrn.mjTRN_JOINT, mujoco.mjtTrn.mjTRN_JOINTINPARENT):
        return [(int(target), 1.0)]
    if kind != mujoco.mjtTrn.mjTRN_TENDON:
        return None
    wraps = slice(model.tendon_adr[target], model.tendon_adr[target] + model.tendon_num[target])
    return list(zip(model.wrap_objid[wraps].tolist(), model.wrap_prm[wraps].tolist(), strict=True))


def _actuators(model):
    return [
        (
            _target(model, i),
            [
                *model.actuator_gear[i],
                model.actuator_gainprm[i, 0],
                *model.actuator_biasprm[i, :3] * model.actuator_biastype[i],
                model.actuator_dyntype[i],
                *model.actuator_ctrlrange[i] * model.actuator_ctrllimited[i],
                *model.actuator_forcerange[i] * model.actuator_forcelimited[i],
            ],
        )
        for i in range(len(model.actuator_trntype))
    ]


def changes(old, new, with_actuators=True):
    before, after = _at_rest(old), _at_rest(new)

    def same(a, b):
        return np.allclose(a, b, rtol=1e-6, atol=1e-7)

    def pairs(kind, count):
        ours, theirs = (_named(model, kind, getattr(model, count)) for model in (old, new))
        return [(index, theirs.get(name)) for name, index in ours.items()]

    every = [pairs(*kind) for kind in (("body", "nbody"), ("joint", "njnt"), ("site", "nsite"))]
    bodies, joints, sites = ([(a, b) for a, b in each if b is not None] for each in every)
    limits = [_ranges(model) for model in (old, new)]
    gravity = old.opt.gravity * (not old.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY)
    inertias, drives = (
        (_whole_inertia(old, before), _whole_inertia(new, after)),
        (_actuators(old), _actuators(new)),
    )
    kept = {
        "gravity": same(gravity, new.opt.gravity),
        "mass": np.isclose(old.body_mass.sum(), new.body_mass.sum(), rtol=1e-6, atol=0),
        "inertia": np.abs(np.subtract(*inertias)).max() <= 1e-5 * np.abs(inertias[0]).max(),
        "names": all(b is not None for each in every for _, b in each),
        "frames": all(
            same(before.xpos[a], after.xpos[b]) and same(before.xmat[a], after.xmat[b]) for a, b in bodies
        )
        and all(
            same(before.site_xpos[a], after.site_xpos[b]) and same(before.site_xmat[a], after.site_xmat[b])
            for a, b in sites
        ),
        "axes": old.nv == new.nv
        and all(same(before.xaxis[a], after.xaxis[b]) for a, b in joints if old.jnt_type[a] > 1)
        and all(
            same(np.cross(before.xanchor[a] - after.xanchor[b], before.xaxis[a]), 0)
            for a, b in joints
            if old.jnt_type[a] == 3
        ),
        "ranges": all(same(limits[0][a], limits[1][b]) for a, b in joints)
        and limits[0].any(axis=1).sum() == limits[1].any(axis=1).sum(),
        "actuators": not with_actuators
        or (
            len(drives[0]) == len(drives[1])
            and all(a[0] == b[0] and same(a[1], b[1]) for a, b in zip(*drives, strict=True))
            and all(old.actuator(i).name in ("", new.actuator(i).name) for i in range(len(drives[0])))
        ),
    }
    return [aspect for aspect, is_kept in kept.items() if not is_kept]


def converted(path, old, include_path=()):
    """What a conversion to MJCF changes, and what of that no note owns up to."""
    mechanism = kb.load(path, include_path=include_path)
    data, notes = write(mechanism, "xml")
    said = " ".join(note.en for note in (*mechanism.notes, *notes))
    # MuJoCo reads no transmissions.
    changed = changes(old, mujoco.MjModel.from_xml_string(data.decode()), path.suffix != ".urdf")
    return changed, [x for x in changed if not any(words in said for words in EXCUSES.get(x, ()))]


def models_in(folder):
    """Those that MuJoCo loads and that have a joint."""
    for path in sorted(path for pattern in ("*.xml", "*.urdf") for path in Path(folder).rglob(pattern)):
        try:
            model = original(path)
        except (ValueError, ElementTree.ParseError):
            continue
        if model.njnt:
            yield path, model


def main(folders):
    mujoco.set_mju_user_warning(lambda _: None)
    for folder in folders:
        counts = Counter()
        for path, model in models_in(folder):
            counts["models"] += 1
            try:
                changed, unsaid = converted(path, model, [folder])
            except (KbError, ValueError) as error:
                changed = unsaid = ["refused" if isinstance(error, KbError) else "does not load"]
                print(path, error)
            counts.update(
                [*changed, *["unchanged"] * (not changed), *["changed without a note"] * bool(unsaid)]
            )
            if changed:
                print(path.relative_to(folder), "changed:", *changed, "| without a note:", *unsaid)
        print(folder, dict(counts), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
