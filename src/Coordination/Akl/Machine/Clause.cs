using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

internal sealed class Clause
{
    public Clause(FlatClause source, Func<Term, Procedure> find)
    {
        Dictionary<Term, int> slots = [];
        Head = Array.ConvertAll(source.Head.Items, argument => Template.From(argument, slots));
        (Guard, Body) = ([.. source.Guard.Select(ToCall)], [.. source.Body.Select(ToCall)]);
        Slots = slots.Count;

        // One pass decides it only if nothing that may wait comes before something that may bind.
        IsFlat = source.Guard.SkipWhile(goal => goal.Is("=", 2)).Select((goal, i) => Definition.IsTest(goal) || (i == 0 && goal.Is("is", 2))).All(isFlat => isFlat);
        CanBeAsked = IsFlat && Slots <= Registers.Count && Array.TrueForAll(Body, goal => goal.Arguments.Length <= Registers.Count);

        Call ToCall(Term goal) => goal.Name == Definition.Bag
            ? new Call(new Procedure(Definition.Bag), [Template.From(goal[0], slots), .. goal[1].Items.Skip(1).Select(argument => Template.From(argument, slots))]) { Collected = find(goal[1]) }
            : new Call(find(goal), Array.ConvertAll(goal.Items, argument => Template.From(argument, slots)));
    }

    public Template[] Head { get; }

    public Call[] Guard { get; }

    public Call[] Body { get; }

    public int Slots { get; }

    /// <summary>Whether its guard is only built-in tests, which need no box.</summary>
    public bool IsFlat { get; }

    public bool CanBeAsked { get; }

    /// <summary>Decides the head and the guard if that takes no binding and no waiting, and so no local store.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fit Ask(ReadOnlySpan<Cell> arguments, Span<Cell?> frame)
    {
        Fit fit = Template.Ask(Head, arguments, frame);
        for (int i = 0; i < Guard.Length && fit == Fit.Yes; i++)
        {
            fit = Guard[i].Compare(frame);
        }

        return fit;
    }
}
