using static JoinGen.Compiler.Tests.Reference.Pattern;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The model and the generated code against worked answers, where random classes seldom or never go.</summary>
public sealed class WorkedCaseTests
{
    private static readonly Channel A = new("A", [typeof(int), typeof(int)]);
    private static readonly Channel B = new("B", [typeof(int)], ChannelKind.AwaitsRelease, IsCancellable: true);
    private static readonly Channel C = new("C", []);
    private static readonly Pattern Any = new Discard();
    private static readonly GroupSize AnyNumber = new(new(0), null);
    private static readonly Parameter Xs = new("xs", typeof(int), Collects: true);
    private static readonly Parameter Ys = new("ys", typeof(int), Collects: true);

    [Fact]
    public Task An_earlier_group_gets_the_older_messages_even_if_a_later_one_chooses_the_key()
    {
        var key = new Variable("key");
        var rule = new Rule("R", new(A, key, new Variable("xs")) { Size = new(new(0), new(1)) }, new(A, key, new Variable("ys")) { Size = new(new(1), null) })
        {
            Parameters = [Xs, Ys],
        };

        return CheckAsync([A], [rule], [new Step.Call(0, A, [7, 1]), new Step.Call(1, A, [7, 2])], "#1 A(7, 2)", "ran R([1], [2])", "pending []");
    }

    [Fact]
    public Task A_group_that_may_be_empty_waits_until_its_young_message_leaves()
    {
        var rule = new Rule("R", new(C), new(B, new Variable("xs")) { Size = AnyNumber, Delay = Seconds(1) }) { Parameters = [Xs] };

        return CheckAsync(
            [B, C], [rule], [new Step.Call(0, B, [1]), new Step.Call(1, C, []), new Step.Cancel(0)], "cancel #0", "ran R([])", "#0 ended: cancelled", "pending []");
    }

    [Fact]
    public Task An_empty_group_makes_no_room_at_the_limit()
    {
        Channel limited = A with { Limit = 1 };
        var rule = new Rule("R", new(C), new(limited, new Constant(1), Any) { Kind = AtomKind.Read }, new(limited, new Constant(2), Any) { Size = AnyNumber });

        return CheckAsync(
            [limited, C],
            [rule],
            [new Step.Call(0, limited, [0, 0]), new Step.Call(1, C, []), new Step.Call(2, limited, [1, 0])],
            "#2 ended: ChannelFullException",
            "pending [A(0, 0), C()]");
    }

    [Fact]
    public Task Deadlines_are_served_in_order_across_rules_that_share_no_channel()
    {
        Rule[] rules =
        [
            new("Late", new Atom(A, Any, Any) { Delay = Seconds(2) }) { Sends = [new(C)] },
            new("Early", new Atom(B, Any) { Delay = Seconds(1) }),
            new("Both", new(B, Any), new(C)),
        ];

        return CheckAsync(
            [A, B, C],
            rules,
            [new Step.Call(0, A, [0, 0]), new Step.Call(1, B, [0]), new Step.Advance(TimeSpan.FromSeconds(5))],
            "ran Early()",
            "ran Late()",
            "#1 ended: released",
            "pending [C()]");
    }

    private static Amount<TimeSpan> Seconds(int count) => new(TimeSpan.FromSeconds(count));

    private static async Task CheckAsync(Channel[] channels, Rule[] rules, Step[] script, params string[] lastLines)
    {
        var type = new JoinClass("Worked", channels, rules);
        string expected = Transcript.Of(new ModelObject(type, new Coverage()), script);
        Type compiled = (await CompiledClasses.LoadAsync(type)).GetType(type.Name, throwOnError: true)!;

        Assert.Equal(lastLines, expected.Split('\n', StringSplitOptions.TrimEntries)[^lastLines.Length..]);
        Assert.Equal(expected, Transcript.Of(new CompiledObject(compiled), script));
    }
}
