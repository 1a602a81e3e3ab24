"""How well a detector that was trained on real photographs finds the things in ours. It needs `transformers`.

    python benchmarks/detector.py [HOUSES] [SEED] [FOLDER]

The houses and their photographs have the default settings, and every third view is taken. The detector is
facebook/detr-resnet-50 at its usual size, with no tuning. pycocotools scores its boxes at an IoU of 0.5.

- The mean is over every COCO class that has `ENOUGH` things of `LEAST_PIXELS` or more.
- A smaller thing is neither a hit nor a miss.
- A thing with no COCO name is background, so a box on it is a false alarm.
- A thing is found if a box of its class has a score of `SURE` or more.

`FOLDER` gets the pictures, with what was missed in red and false alarms in yellow.
"""

import re
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import torch
from huggingface_hub import hf_hub_download
from PIL import Image, ImageDraw
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval
from safetensors.torch import load_file
from transformers import DetrConfig, DetrForObjectDetection, ResNetConfig

import rlss
import rlss_env
from rlss_env._pipelines import Output
from rlss_env._rendering import Studio, read_settings

MODEL, LEAST_PIXELS, ENOUGH, SURE = "facebook/detr-resnet-50", 400, 10, 0.5
# The published weights name the backbone as timm does, which needs torchvision. These are transformers' own names.
_RENAMED = (
    (r"model\.conv1", "model.embedder.embedder.convolution"),
    (r"model\.bn1", "model.embedder.embedder.normalization"),
    (r"layer(\d)\.(\d)", lambda x: f"encoder.stages.{int(x[1]) - 1}.layers.{x[2]}"),
    (r"\.conv(\d)", lambda x: f".layer.{int(x[1]) - 1}.convolution"),
    (r"\.bn(\d)", lambda x: f".layer.{int(x[1]) - 1}.normalization"),
    (r"downsample\.0", "shortcut.convolution"),
    (r"downsample\.1", "shortcut.normalization"),
)


def load_detector() -> Any:
    weights = load_file(hf_hub_download(MODEL, "model.safetensors"))
    for old, new in _RENAMED:
        weights = {re.sub(old, new, key): value for key, value in weights.items() if "num_batches" not in key}
    names = DetrConfig.get_config_dict(MODEL)[0]["id2label"]
    config = DetrConfig(backbone_config=ResNetConfig(out_features=["stage4"]), id2label=names)
    model, notes = DetrForObjectDetection.from_pretrained(
        None, config=config, state_dict=weights, output_loading_info=True
    )
    assert not notes["missing_keys"], notes
    return model.eval().to(memory_format=torch.channels_last)


def detected(model: Any, rgb: np.ndarray) -> Iterator[dict[str, Any]]:
    height, width, _ = rgb.shape
    large = np.asarray(Image.fromarray(rgb).resize((800 * width // height, 800), Image.Resampling.BILINEAR))
    pixels = torch.tensor((large / 255 - (0.485, 0.456, 0.406)) / (0.229, 0.224, 0.225), dtype=torch.float32)
    with torch.inference_mode():
        found = model(pixels[None].permute(0, 3, 1, 2))
    scores, classes = found.logits[0].float().softmax(-1)[:, :-1].max(-1)
    boxes = found.pred_boxes[0].float().numpy() * (width, height, width, height)
    for (x, y, w, h), score, number in zip(boxes.tolist(), scores.tolist(), classes.tolist(), strict=True):
        yield {"category_id": number, "bbox": [x - w / 2, y - h / 2, w, h], "score": score}


def scored(truths: list[dict[str, Any]], boxes: list[dict[str, Any]]) -> COCOeval:
    known = COCO()
    known.dataset = {
        "info": {},
        "images": [{"id": number} for number in {box["image_id"] for box in boxes}],
        "categories": [{"id": number} for number in {truth["category_id"] for truth in truths}],
        "annotations": [truth | {"id": number, "iscrowd": 0} for number, truth in enumerate(truths, 1)],
    }
    with redirect_stdout(StringIO()):
        known.createIndex()
        result = COCOeval(known, known.loadRes(boxes), "bbox")
        result.params.iouThrs, result.params.maxDets = np.array([0.5]), [100]
        result.params.areaRng, result.params.areaRngLbl = [[LEAST_PIXELS, 1e10]], ["all"]
        result.evaluate()
        result.accumulate()
    return result


def outcomes(result: COCOeval) -> Iterator[tuple[dict[str, Any], str]]:
    """Each thing that counts, as `found` or `missed`, and each `false` alarm."""
    for each in filter(None, result.evalImgs):
        for number, match, is_ignored in zip(each["gtIds"], each["gtMatches"][0], each["gtIgnore"], strict=True):
            if not is_ignored:
                is_found = match and result.cocoDt.anns[int(match)]["score"] >= SURE
                yield result.cocoGt.anns[number], "found" if is_found else "missed"
        for number, match, is_ignored in zip(each["dtIds"], each["dtMatches"][0], each["dtIgnore"][0], strict=True):
            if not (match or is_ignored) and result.cocoDt.anns[number]["score"] >= SURE:
                yield result.cocoDt.anns[number], "false"


def report(result: COCOeval, names: dict[int, str]) -> None:
    seen, precisions = [(box["category_id"], outcome) for box, outcome in outcomes(result)], []
    print(f"{'class':14}things  AP50  found  false alarms")
    for column, number in enumerate(result.params.catIds):
        found, missed, false = (seen.count((number, outcome)) for outcome in ("found", "missed", "false"))
        if count := found + missed:
            precision = result.eval["precision"][0, :, column].mean()
            precisions += [precision] * (count >= ENOUGH)
            note = "" if count >= ENOUGH else "  (too few)"
            print(f"{names[number]:14}{count:6}{precision:6.2f}{found / count:7.0%}{false:7}{note}")
    print(f"mean AP50 of {len(precisions)} classes in {len(result.params.imgIds)} views: {np.mean(precisions):.3f}")


def draw(result: COCOeval, names: dict[int, str], pictures: list[np.ndarray], folder: Path) -> None:
    images = list(map(Image.fromarray, pictures))
    for box, outcome in outcomes(result):
        if color := {"missed": "red", "false": "yellow"}.get(outcome):
            (x, y, w, h), pen = box["bbox"], ImageDraw.Draw(images[box["image_id"]])
            pen.rectangle((x, y, x + w, y + h), outline=color)
            pen.text((x + 2, y), names[box["category_id"]], color, font_size=14)
    folder.mkdir(parents=True, exist_ok=True)
    for number, image in enumerate(images):
        image.save(folder / f"{number:03}.jpg", quality=92)


def views(houses: int, seed: int) -> Iterator[rlss_env.Photo]:
    for number, house in enumerate(rlss.houses(houses, seed=seed)):
        studio = Studio(Output("glb", seed).stage(rlss_env.to_json(house, format="scene")), read_settings(None), seed)
        yield from map(studio.photo, range(number % 3, studio.count, 3))


def main(houses: int = 24, seed: int = 7000, folder: str | None = None) -> None:
    model, pictures, truths, boxes = load_detector(), [], [], list[dict[str, Any]]()
    for number, photo in enumerate(views(houses, seed)):
        pictures.append(photo.rgb)
        boxes += (box | {"image_id": number} for box in detected(model, photo.rgb))
        for each in (each for each in photo.instances if each["coco"]):
            truths.append(
                {"image_id": number, "category_id": each["coco"], "bbox": each["box_2d"], "area": each["pixels"]}
            )
    report(result := scored(truths, boxes), model.config.id2label)
    if folder:
        draw(result, model.config.id2label, pictures, Path(folder))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])  # type: ignore[arg-type]
