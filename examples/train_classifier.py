"""Trains a small network to tell sine, noise and chirp apart, and exits 1 below 95 % on a second dataset.

python examples/train_classifier.py TRAIN_DATASET TEST_DATASET

tones.yaml has the commands that make them.
"""

import sys

import torch
from torch import nn
from torch.utils.data import DataLoader
from torch_loader import LogMels

train_folder, test_folder = sys.argv[1:]
train = LogMels(train_folder, "audio_type")
test = LogMels(test_folder, "audio_type", stats_folder=train_folder)

torch.manual_seed(0)
model = nn.Sequential(
    nn.Unflatten(1, (1, -1)),
    nn.Conv2d(1, 8, 5, stride=2),
    nn.ReLU(),
    nn.Conv2d(8, 16, (5, 9), stride=2, dilation=(1, 2)),
    nn.ReLU(),
    nn.AdaptiveMaxPool2d(1),
    nn.Flatten(),
    nn.Linear(16, len(train.classes)),
)
optimizer = torch.optim.Adam(model.parameters(), lr=3e-3)
for _ in range(10):
    for log_mels, labels in DataLoader(train, batch_size=32, shuffle=True):
        optimizer.zero_grad()
        nn.functional.cross_entropy(model(log_mels), labels).backward()
        optimizer.step()

with torch.no_grad():
    batches = DataLoader(test, batch_size=64)
    right = sum((model(log_mels).argmax(1) == labels).sum().item() for log_mels, labels in batches)
print(f"{right} of {len(test)} unseen clips are right, among {', '.join(train.classes)}")
sys.exit(0 if right >= 0.95 * len(test) else 1)
