using JoinGen;

namespace Classics;

public sealed record Product(Term Left, Term Right) : Term;

/// <summary>Extends <see cref="Arithmetic"/> with a new node, the product, and a new operation, showing.</summary>
public sealed partial class Algebra(JoinChannel<Term, int> evaluate, JoinChannel<Term, string> show)
{
    [When("evaluate(Product(left, right))")]
    private async ValueTask<int> Multiply(Term left, Term right) =>
        checked(await evaluate.CallAsync(left) * await evaluate.CallAsync(right));

    [When("show(Number(value))")]
    private static string ShowNumber(int value) => $"{value}";

    [When("show(Sum(left, right))")]
    private async ValueTask<string> ShowSum(Term left, Term right) => $"({await show.CallAsync(left)} + {await show.CallAsync(right)})";

    [When("show(Product(left, right))")]
    private async ValueTask<string> ShowProduct(Term left, Term right) => $"{await show.CallAsync(left)} * {await show.CallAsync(right)}";

    [When("show(term)")]
    private static string Refuse(Term term) => throw new NotSupportedException($"No attached rule shows a {term.GetType().Name}.");
}
