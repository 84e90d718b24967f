using CsCheck;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Draws from CsCheck's stream one choice at a time, since each part of a class depends on those before it.</summary>
internal sealed class Dice(PCG random)
{
    public static Gen<T> Gen<T>(Func<Dice, T> create) => new DiceGen<T>(create);

    public int Between(int least, int most) => least + (int)random.Next((uint)(most - least + 1));

    public bool Percent(int chance) => Between(1, 100) <= chance;

    /// <summary>As <see cref="Percent"/>, but a feature that is switched off draws nothing.</summary>
    public bool Sometimes(int chance) => chance > 0 && Percent(chance);

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Between(0, choices.Count - 1)];

    public T[] Several<T>(int least, int most, Func<int, T> create) => [.. Enumerable.Range(0, Between(least, most)).Select(create)];

    private sealed class DiceGen<T>(Func<Dice, T> create) : Gen<T>
    {
        public override T Generate(PCG pcg, Size? min, out Size size)
        {
            size = new Size(0);
            return create(new Dice(pcg));
        }
    }
}
