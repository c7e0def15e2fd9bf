"""Downloads SmolLM2-135M-Instruct from its publisher, and writes it as a GGUF file for llama.cpp.

usage: convert.py OUTPUT.gguf
"""

import json
import os
import struct
import sys
import tempfile
import urllib.request
from collections.abc import Iterator
from pathlib import Path

import gguf
import numpy as np
from numpy.typing import NDArray

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"
FILES = ["config.json", "tokenizer.json", "tokenizer_config.json", "model.safetensors"]


def tensors(file: Path) -> Iterator[tuple[str, NDArray[np.float32]]]:
    """They are stored as bfloat16, which is the upper half of a float."""
    content = memoryview(file.read_bytes())
    (size,) = struct.unpack("<Q", content[:8])
    for name, facts in json.loads(bytes(content[8 : 8 + size])).items():
        if name != "__metadata__":
            start, end = (8 + size + offset for offset in facts["data_offsets"])
            halves = np.frombuffer(content[start:end], np.uint16).astype(np.uint32)
            yield name, (halves << 16).view(np.float32).reshape(facts["shape"])


def convert(folder: Path, output: Path) -> None:
    config = json.loads((folder / "config.json").read_text())
    heads = {"q_proj": config["num_attention_heads"], "k_proj": config["num_key_value_heads"]}
    writer = gguf.GGUFWriter(output, "llama")
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(heads["q_proj"])
    writer.add_head_count_kv(heads["k_proj"])
    writer.add_rope_freq_base(config["rope_theta"])
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])

    tokenizer = json.loads((folder / "tokenizer.json").read_text())
    vocabulary, special = tokenizer["model"]["vocab"], {token["content"] for token in tokenizer["added_tokens"]}
    tokens = sorted(vocabulary, key=vocabulary.get)
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list(tokens)
    writer.add_token_types([gguf.TokenType.CONTROL if it in special else gguf.TokenType.NORMAL for it in tokens])
    gguf.SpecialVocab(folder, load_merges=True).add_to_gguf(writer)

    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, config["num_hidden_layers"])
    for name, values in tensors(folder / "model.safetensors"):
        if count := heads.get(name.split(".")[-2]):
            # llama.cpp rotates neighbouring rows of a head, where these weights pair its two halves.
            values = values.reshape(count, 2, -1, values.shape[1]).swapaxes(1, 2).reshape(values.shape)
        kind = gguf.GGMLQuantizationType.Q8_0 if values.ndim == 2 else gguf.GGMLQuantizationType.F32
        writer.add_tensor(str(names.get_name(name, [".weight"])), gguf.quantize(values, kind), raw_dtype=kind)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


def main(output: Path) -> None:
    hub = os.environ.get("HF_ENDPOINT", "https://huggingface.co")
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        folder = Path(scratch)
        for name in FILES:
            urllib.request.urlretrieve(f"{hub}/{MODEL}/resolve/main/{name}", folder / name)
        convert(folder, folder / "model.gguf")
        (folder / "model.gguf").rename(output)


main(Path(sys.argv[1]))
