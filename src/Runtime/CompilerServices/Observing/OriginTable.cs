namespace JoinGen.CompilerServices;

/// <summary>
/// The origins of a matcher's pending messages, beside the messages so that those have no room to spare for them. A message that
/// leaves without a rule does not tell the table, which instead drops what is no longer pending whenever it has doubled.
/// </summary>
internal sealed class OriginTable(JoinGroup matcher)
{
    private const int FirstSweep = 64;

    private Dictionary<(int Channel, long Age), MessageOrigin> byAge = [];

    /// <summary>A channel that is kept as a count has no ages. These are the origins of its newest messages.</summary>
    private readonly Dictionary<int, Queue<MessageOrigin>> ofCounted = [];

    private int nextSweep = FirstSweep;

    public void Add(int channel, long age, MessageOrigin origin)
    {
        if (byAge.Count >= nextSweep)
        {
            HashSet<long> pending = matcher.ReadAges();
            byAge = byAge.Where(entry => pending.Contains(entry.Key.Age)).ToDictionary();
            nextSweep = Math.Max(FirstSweep, 2 * pending.Count);
        }

        byAge[(channel, age)] = origin;
    }

    public MessageOrigin Find(int channel, long age) => byAge.GetValueOrDefault((channel, age));

    public MessageOrigin Take(int channel, long age)
    {
        byAge.Remove((channel, age), out MessageOrigin origin);
        return origin;
    }

    /// <summary>Notes a message that is about to join so many others.</summary>
    public void AddCounted(int channel, long others, MessageOrigin origin)
    {
        ofCounted.TryAdd(channel, []);
        Trimmed(channel, others)!.Enqueue(origin);
    }

    /// <summary>The origin of the oldest of so many messages, unless that came before anyone listened.</summary>
    public MessageOrigin TakeCounted(int channel, long count) =>
        Trimmed(channel, count) is { } queue && queue.Count == count ? queue.Dequeue() : default;

    private Queue<MessageOrigin>? Trimmed(int channel, long count)
    {
        Queue<MessageOrigin>? queue = ofCounted.GetValueOrDefault(channel);
        while (queue?.Count > count)
        {
            queue.Dequeue();
        }

        return queue;
    }
}
