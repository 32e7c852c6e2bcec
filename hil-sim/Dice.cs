namespace AtoAdvisor.HilSim;

/// <summary>
/// Seeded random draws. Each purpose has a stream of its own, so that one draw more disturbs no other.
/// </summary>
internal sealed class Dice(int seed, string purpose)
{
    private readonly Random _random = new(Scramble(seed, purpose));

    public double Between(double low, double high) => double.Lerp(low, high, _random.NextDouble());

    /// <summary>Both ends are possible.</summary>
    public int Whole(int least, int most) => _random.Next(least, most + 1);

    public bool Chance(double share) => _random.NextDouble() < share;

    public T OneOf<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    public double Normal(double sigma)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble()));
        return sigma * radius * Math.Cos(Math.Tau * _random.NextDouble());
    }

    /// <summary><see cref="Random"/> gives nearly the same first draws for neighbouring seeds.</summary>
    private static int Scramble(int seed, string purpose) =>
        BitConverter.ToInt32(
            System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes($"{purpose} {seed}"))
        );
}
