using JoinGen.Testing.Reading;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Running;

/// <summary>Code that runs from its start to its next <c>await</c>, stopping before each operation on a join object.</summary>
/// <param name="id">Counts from 0 in the order of creation, and so agrees between schedules for as long as they do.</param>
/// <param name="actor">Whose code it is.</param>
/// <param name="cause">The step that made it, or -1.</param>
/// <param name="start">Null if it goes on from a blocking call, on the thread that made the call.</param>
internal sealed class Strand(int id, Actor actor, int cause, Action? start)
{
    public int Id => id;

    public Actor Actor => actor;

    public Action? Start => start;

    /// <summary>The steps that its next one comes after, whatever they touch.</summary>
    public int[] After { get; set; } = cause < 0 ? [] : [cause];

    /// <summary>The thread whose stack it is on. Null before it starts, and between its postponed calls.</summary>
    public Worker? Worker { get; set; }

    public bool HasStarted { get; set; } = start is null;

    /// <summary>Whether its calls may be <see cref="PostponedCalls">postponed</see>.</summary>
    public bool MayRunAhead { get; set; } = actor.MayRunAhead;

    /// <summary>The calls that its code has run ahead of.</summary>
    public Queue<PostponedCall>? Postponed { get; set; }

    public bool HasPostponedCalls => Postponed is { Count: > 0 };

    public bool IsInPostponedCall { get; set; }

    /// <summary>Ends its task, once the last postponed call has been made.</summary>
    public Action? Ending { get; set; }

    /// <summary>How many ways its next step can go: more than one in <see cref="Scenario.Choose"/>.</summary>
    public int Ways { get; set; } = 1;

    /// <summary>When it last ran, or was made.</summary>
    public int Turn { get; set; }

    /// <summary>What it may do beyond its actor's effect, since it runs a rule inside a call.</summary>
    public Effect Effect { get; set; }

    /// <summary>Whether it goes on from an <c>await</c>.</summary>
    public bool IsResumption { get; set; }

    public bool IsTimer { get; init; }
}
