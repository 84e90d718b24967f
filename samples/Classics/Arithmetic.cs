using JoinGen;

namespace Classics;

public abstract record Term;

public sealed record Number(int Value) : Term;

public sealed record Sum(Term Left, Term Right) : Term;

/// <summary>An evaluator with two nodes and one operation. <see cref="Algebra"/> adds to both without touching it.</summary>
public sealed partial class Arithmetic(JoinChannel<Term, int> evaluate)
{
    [When("evaluate(Number(value))")]
    private static int Constant(int value) => value;

    [When("evaluate(Sum(left, right))")]
    private async ValueTask<int> Add(Term left, Term right) => checked(await evaluate.CallAsync(left) + await evaluate.CallAsync(right));

    // Without this rule the caller would wait for someone to attach one that fits.
    [When("evaluate(term)")]
    private static int Refuse(Term term) => throw new NotSupportedException($"No attached rule evaluates a {term.GetType().Name}.");
}
