"""Learns to recognise digits from the sums of pairs of them. No digit's own label is seen in training.

Needs PyTorch and scikit-learn.
"""

import torch
from sklearn.datasets import load_digits

import maybelog
from maybelog.torch import Layer

HELD_OUT = 450
PAIRS = 4000
EPOCHS = 12
BATCH = 64


def addition() -> Layer:
    """From the two images' distributions over the digits to that over the sums 0 to 18."""
    program = maybelog.Program("""
        nn(mnist_net,[X],Y,[0,1,2,3,4,5,6,7,8,9])::digit(X,Y).
        addition(X,Y,Z) :- digit(X,X2), digit(Y,Y2), Z is X2+Y2.
    """)
    return Layer(program.compile("addition(left,right,Sum)"))


def train(pairs: torch.Tensor, sums: torch.Tensor) -> torch.nn.Module:
    network = torch.nn.Sequential(
        torch.nn.Linear(64, 64), torch.nn.ReLU(), torch.nn.Linear(64, 10), torch.nn.Softmax(-1)
    )
    add = addition()
    optimizer = torch.optim.Adam(network.parameters(), lr=0.01)
    for _ in range(EPOCHS):
        for batch in torch.randperm(len(sums)).split(BATCH):
            likelihood = add(network(pairs[batch]).flatten(1)).gather(1, sums[batch, None])
            optimizer.zero_grad()
            likelihood.clamp_min(1e-30).log().mean().neg().backward()
            optimizer.step()
    return network


def main() -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)  # The network is too small for more
    digits = load_digits()
    images = torch.tensor(digits.data / 16, dtype=torch.float32)
    labels = torch.tensor(digits.target)
    held_out, seen = torch.randperm(len(labels)).tensor_split([HELD_OUT])

    pairs = seen[torch.randint(len(seen), (PAIRS, 2))]
    network = train(images[pairs], labels[pairs].sum(1))

    is_right = network(images[held_out]).argmax(1) == labels[held_out]
    print(f"accuracy on {HELD_OUT} held-out digits: {is_right.float().mean():.1%}")


if __name__ == "__main__":
    main()
