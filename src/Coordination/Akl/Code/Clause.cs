using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Code;

/// <summary>A clause as the machine runs it.</summary>
internal sealed class Clause
{
    public Clause(FlatClause source, ProcedureTable procedures)
    {
        source = DeepTerms.Cut(source);
        Dictionary<Term, int> slots = [];
        Head = Templates(source.Head.Items);
        Guard = [.. source.Guard.Select(ToCall)];
        Body = [.. source.Body.Select(ToCall)];
        Slots = slots.Count;
        Size = source.Guard.Concat(source.Body).Append(source.Head).Sum(term => term.Parts(part => !part.IsGround).Count());
        Untried = new Alternative(this);

        // One pass decides it only if nothing that may wait comes before something that may bind.
        IsFlat = source.Guard
            .SkipWhile(goal => goal.Is("=", 2))
            .Index()
            .All(test => Definition.IsTest(test.Item) || (test.Index == 0 && test.Item.Is("is", 2)));

        Template[] Templates(Term[] terms) => Array.ConvertAll(terms, term => Template.From(term, slots));

        Call ToCall(Term goal) => !Definition.IsBag(goal)
            ? new Call(procedures.Find(goal.Name, goal.Arity), Templates(goal.Items))
            : new Call(procedures.Find(goal[1].Name, goal[1].Arity), Templates([goal[0], .. goal[1].Items.Skip(1)]))
            {
                Bag = goal.Name == Definition.Bag ? BagKind.Ordered : BagKind.Unordered,
            };
    }

    public Template[] Head { get; }

    public Call[] Guard { get; }

    public Call[] Body { get; }

    public int Slots { get; }

    /// <summary>About how many templates it has.</summary>
    public int Size { get; }

    /// <summary>Whether its guard is only built-in tests, which need no box.</summary>
    public bool IsFlat { get; }

    public Alternative Untried { get; }
}
