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
    private Contest? orderContest;

    internal Contest()
    {
    }

    /// <summary>Whether anything has been offered.</summary>
    public bool HasLeader => hasLeader;

    internal Contest OrderContest => orderContest ??= new Contest();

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
            // Swapped, so that the loser's arrays serve the next candidate.
            (leader, challenger) = (challenger, leader);
            hasLeader = true;
        }
    }

    /// <summary>
    /// Whether a match could still win, if the given one, which was begun last, has the oldest messages that it could have.
    /// </summary>
    public bool MayWin(Candidate atBest) => Candidate.CompareByMerit(atBest, leader) <= 0;

    /// <summary>Ends another contest, and enters its winner.</summary>
    public void OfferWinnerOf(Contest orderContest)
    {
        if (orderContest.End() is { } winner)
        {
            orderContest.leader = challenger;
            challenger = winner;
            Offer();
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
        orderContest?.Trim();
    }

    /// <summary>Lets the last winner go for good, in exchange for a candidate to reuse.</summary>
    internal void ReplaceWinner(Candidate spare) => leader = spare;
}
