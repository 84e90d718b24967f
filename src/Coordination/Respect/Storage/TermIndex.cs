using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Storage;

/// <summary>
/// Terms with a value each, oldest first. It lists those that could unify with a given term by way of their name and of
/// whichever of the first arguments is the most selective, so unrelated terms cost nothing.
/// </summary>
internal sealed class TermIndex<T>
{
    private const int IndexedArguments = 4;

    private readonly Dictionary<Key, Bucket> buckets = [];
    private readonly Bucket all = new(default);
    private long added;

    public int Count => all.Count;

    public IEnumerable<Entry> All => all.Entries();

    public Entry Add(Term term, T value)
    {
        var entry = new Entry(term, value, ++added);
        entry.Links = [.. KeysOf(term)
            .Select(key => buckets.GetValueOrDefault(key) ?? new Bucket(key))
            .Append(all)
            .Select(bucket => new Link(entry, bucket, bucket.Last))];
        Restore(entry);
        return entry;
    }

    public void Remove(Entry entry)
    {
        entry.IsPresent = false;
        foreach (Link link in entry.Links)
        {
            link.Leave();
            if (link.Bucket.Count == 0 && link.Bucket != all)
            {
                buckets.Remove(link.Bucket.Key);
            }
        }
    }

    /// <summary>Puts an entry back in its old place. All that was done since its removal must have been undone.</summary>
    public void Restore(Entry entry)
    {
        entry.IsPresent = true;
        foreach (Link link in entry.Links)
        {
            if (link.Bucket.Count == 0 && link.Bucket != all)
            {
                buckets[link.Bucket.Key] = link.Bucket;
            }

            link.Enter();
        }
    }

    /// <summary>The entries whose terms unify with this one, oldest first.</summary>
    public IEnumerable<Entry> Matching(Term term)
    {
        if (term.Kind == TermKind.Variable)
        {
            return All;
        }

        (Bucket? Exact, Bucket? Open) best = (Find(HeadKey(term)), null);
        for (int i = 0; i < Math.Min(term.Arity, IndexedArguments); i++)
        {
            (Bucket? Exact, Bucket? Open) narrowed = term[i].IsGround
                ? (Find(ArgumentKey(term, i, term[i])), Find(ArgumentKey(term, i, null)))
                : best;
            best = (narrowed.Exact?.Count ?? 0) + (narrowed.Open?.Count ?? 0) < (best.Exact?.Count ?? 0) + (best.Open?.Count ?? 0)
                ? narrowed
                : best;
        }

        return Merge(best.Exact?.First, best.Open?.First, Find(default)?.First).Where(entry => Bindings.CanUnify(entry.Term, term));
    }

    private static IEnumerable<Entry> Merge(params Link?[] heads)
    {
        while (heads.MinBy(head => head?.Entry.Age ?? long.MaxValue) is { } oldest)
        {
            heads[Array.IndexOf(heads, oldest)] = oldest.Next;
            yield return oldest.Entry;
        }
    }

    private static Key HeadKey(Term term) => term.Arity == 0 ? new Key("", 0, -1, term) : new Key(term.Name, term.Arity, -1, null);

    /// <summary>A value of null is for all the arguments that have a variable.</summary>
    private static Key ArgumentKey(Term term, int position, Term? value) => new(term.Name, term.Arity, position, value);

    private static IEnumerable<Key> KeysOf(Term term) => term.Kind == TermKind.Variable
        ? [default]
        : term.Items
            .Take(IndexedArguments)
            .Select((argument, i) => ArgumentKey(term, i, argument.IsGround ? argument : null))
            .Append(HeadKey(term));

    private Bucket? Find(Key key) => buckets.GetValueOrDefault(key);

    public sealed class Entry(Term term, T value, long age)
    {
        public Term Term => term;

        public T Value => value;

        public long Age => age;

        public bool IsPresent { get; set; }

        public Link[] Links { get; set; } = [];
    }

    public readonly record struct Key(string? Name, int Arity, int Position, Term? Value);

    public sealed class Bucket(Key key)
    {
        public Key Key => key;

        public Link? First { get; set; }

        public Link? Last { get; set; }

        public int Count { get; set; }

        public IEnumerable<Entry> Entries()
        {
            for (Link? link = First; link is not null; link = link.Next)
            {
                yield return link.Entry;
            }
        }
    }

    /// <summary>A link that has left its list remembers its neighbours, and so can return to its place.</summary>
    public sealed class Link(Entry entry, Bucket bucket, Link? previous)
    {
        public Entry Entry => entry;

        public Bucket Bucket => bucket;

        public Link? Next { get; private set; }

        private Link? Previous { get; set; } = previous;

        public void Enter() => Join(this, this, change: 1);

        public void Leave() => Join(Next, Previous, change: -1);

        private void Join(Link? afterPrevious, Link? beforeNext, int change)
        {
            _ = Previous is null ? bucket.First = afterPrevious : Previous.Next = afterPrevious;
            _ = Next is null ? bucket.Last = beforeNext : Next.Previous = beforeNext;
            bucket.Count += change;
        }
    }
}
