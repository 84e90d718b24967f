using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Storage;

/// <summary>
/// Decides where a model leaves a choice: at random in a run, in every way in a search, and for the first in a live centre.
/// </summary>
internal interface IChooser
{
    /// <summary>One of the options, or the default if there is none.</summary>
    T? Choose<T>(IEnumerable<T> options);

    /// <summary>The same, where each option must have an equal chance.</summary>
    T? Draw<T>(IEnumerable<T> options);
}

/// <summary>A multiset of tuples with Linda's primitives, and a journal by which a transaction is taken back.</summary>
internal sealed class TupleSpace
{
    private readonly TermIndex<bool> index = new();
    private readonly List<(TermIndex<bool>.Entry Entry, bool WasAdded)> journal = [];
    private bool hasHadVariables;

    public TupleSpace(IEnumerable<Term> tuples)
    {
        foreach (Term tuple in tuples)
        {
            Store(tuple);
        }
    }

    public IEnumerable<Term> Tuples => index.All.Select(entry => entry.Term);

    public int Mark => journal.Count;

    /// <summary>What has been added or removed since the last commit.</summary>
    public IEnumerable<Term> Changes => journal.Select(change => change.Entry.Term);

    public bool Has(Term template) => index.Matching(template).Any();

    public void Commit() => journal.Clear();

    public void Undo(int mark)
    {
        for (; journal.Count > mark; journal.RemoveAt(journal.Count - 1))
        {
            (journal[^1].WasAdded ? (Action<TermIndex<bool>.Entry>)index.Remove : index.Restore)(journal[^1].Entry);
        }
    }

    /// <summary>
    /// Does an operation now. Returns it with its results filled in, or null if it cannot be done, having changed nothing.
    /// </summary>
    /// <exception cref="EvaluationException">Its argument should be a list, and is not.</exception>
    public Term? Perform(Term operation, IChooser chooser)
    {
        Term subject = Vocabulary.SubjectOf(operation);
        switch (Vocabulary.PrimitiveOf(operation))
        {
            case "out":
                Add(subject);
                return operation;
            case "setEnv":
                index.Matching(Term.Of("env", operation[0], Term.Fresh())).ToList().ForEach(Remove);
                Add(subject);
                return operation;
            case "no" or "nop":
                return Has(subject) ? null : operation;
            case "no_all":
                return Has(subject) ? null : WithResult(operation, []);
            case "get":
                return Unified(operation, subject, Term.List(Tuples.Select(tuple => tuple.Renamed())));
            case ("out_all" or "set") and var primitive:
                IReadOnlyList<Term> tuples = subject.AsList()
                    ?? throw new EvaluationException($"{operation.Name} takes a list, not {subject}");
                (primitive == "set" ? index.All.ToList() : []).ForEach(Remove);
                tuples.ToList().ForEach(Add);
                return operation;
            case ("in_all" or "rd_all") and var primitive:
                List<TermIndex<bool>.Entry> all = [.. index.Matching(subject)];
                Term? done = WithResult(operation, all.Select(entry => entry.Term.Renamed()));
                (done is not null && primitive == "in_all" ? all : []).ForEach(Remove);
                return done;
            case var primitive:
                TermIndex<bool>.Entry? chosen = Vocabulary.IsUniform(operation)
                    ? chooser.Draw(index.Matching(subject))
                    : chooser.Choose(Different(subject));
                if (chosen is null)
                {
                    return null;
                }

                if (primitive is "in" or "inp")
                {
                    Remove(chosen);
                }

                return Unified(operation, subject, chosen.Term.Renamed());
        }
    }

    private static Term? WithResult(Term operation, IEnumerable<Term> tuples) =>
        operation.Arity == 1 ? operation : Unified(operation, operation[1], Term.List(tuples));

    private static Term? Unified(Term operation, Term part, Term value)
    {
        var bindings = new Bindings();
        return bindings.Unify(part, value) ? bindings.Resolve(operation) : null;
    }

    /// <summary>The matches, each kind once. While no tuple has a variable, all those of a ground template are alike.</summary>
    private IEnumerable<TermIndex<bool>.Entry> Different(Term template) =>
        template.IsGround && !hasHadVariables ? index.Matching(template).Take(1) : index.Matching(template).DistinctBy(entry => entry.Term);

    private TermIndex<bool>.Entry Store(Term tuple)
    {
        hasHadVariables |= !tuple.IsGround;
        return index.Add(tuple.Canonical(), false);
    }

    private void Add(Term tuple) => journal.Add((Store(tuple), true));

    private void Remove(TermIndex<bool>.Entry entry)
    {
        index.Remove(entry);
        journal.Add((entry, false));
    }
}
