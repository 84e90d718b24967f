using CsCheck;

namespace JoinGen.Coordination.Tests;

public class TermTests
{
    private static readonly Gen<string> Names = Gen.OneOf(
        Among("a", "b", "-", "+", ",", ";", "is", "mod", "?", "@", ":", ":-", "\\+", "[]", "[|]", "|", ".", "=", "Big", "", "it's", "%", "/*", "é"),
        Gen.String[Gen.Char['\0', '\u00ff'], 0, 4]);

    private static readonly Gen<Term> Leaves = Gen.OneOf(
        Names.Select(Term.Atom), Names.Select(Term.Text), Gen.Long.Select(Term.Number), Among(long.MinValue, -1L).Select(Term.Number),
        Gen.Double.Where(double.IsFinite).Select(Term.Real), Among("X", "Y1", "_z").Select(Term.Variable));

    private static readonly Gen<Term> Terms = Gen.Recursive<Term>((depth, inner) => depth > 3 ? Leaves : Gen.Frequency<Term>(
        (2, Leaves), (4, Gen.Select(Names, inner.Array[1, 3], (name, arguments) => Term.Compound(name, arguments))), (1, inner.Array[0, 3].Select(items => Term.List(items)))));

    [Fact]
    public void Printing_then_reading_a_term_gives_it_back()
    {
        var random = new PCG(1, 1);
        for (int i = 0; i < 20_000; i++)
        {
            Term term = Terms.Generate(random, null, out _);
            Assert.Equal(term, Term.Parse(term.ToString()));
        }
    }

    [Theory]
    [InlineData("f( a , [1, 2 | T] )", "f(a,[1,2|T])")]
    [InlineData("(1 + 2) * 3", "(1+2)*3")]
    [InlineData("1 + 2 * 3", "1+2*3")]
    [InlineData("door @ host : 20504", "door@host:20504")]
    [InlineData("'plain'", "plain")]
    [InlineData("f(\"100% text\") % comment", "f(\"100% text\")")]
    public void Terms_print_without_spaces(string text, string printed) => Assert.Equal(printed, Term.Parse(text).ToString());

    [Fact]
    public void A_long_list_needs_no_call_stack()
    {
        Term list = Term.List(Enumerable.Range(0, 200_000).Select(number => Term.Number(number)));
        Term read = Term.Parse(list.ToString());
        Assert.True(list.Equals(read));
        Assert.Equal(200_000, read.AsList().Count);
    }

    private static Gen<T> Among<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
}
