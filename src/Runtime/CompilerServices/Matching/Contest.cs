using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>Keeps the best of the candidates offered to it: by rank, nearer types, older messages, then the order of declaration.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Contest
{
    /// <summary>The slot of a message that has just arrived and is not stored.</summary>
    public const int Arrival = -1;

    private Candidate challenger = new();
    private Candidate leader = new();
    private bool hasLeader;

    internal Contest()
    {
    }

    /// <summary>Starts a candidate, to be filled and then offered.</summary>
    public Candidate Begin(int rule, int rank, long distance)
    {
        challenger.Reset(rule, rank, distance);
        return challenger;
    }

    /// <summary>Enters the candidate last begun.</summary>
    public void Offer()
    {
        if (!hasLeader || Candidate.Compare(challenger, leader) < 0)
        {
            (leader, challenger, hasLeader) = (challenger, leader, true);
        }
    }

    /// <summary>Ends the contest. The winner, if anything was offered, is valid until the next one begins.</summary>
    public Candidate? End()
    {
        Candidate? winner = hasLeader ? leader : null;
        hasLeader = false;
        return winner;
    }

    /// <summary>Gives back the memory that a large group took.</summary>
    internal void Trim()
    {
        challenger.Trim();
        leader.Trim();
    }

    /// <summary>Lets the last winner go for good, in exchange for a candidate to reuse.</summary>
    internal void ReplaceWinner(Candidate spare) => leader = spare;
}
